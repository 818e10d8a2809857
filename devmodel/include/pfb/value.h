/** @file
 *  A parameter's value on its way to or from a block.
 */
#ifndef PFB_VALUE_H
#define PFB_VALUE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/** How a parameter is held. The names are those of IEC 61131-3. */
enum pfb_data_type {
    PFB_TYPE_BOOL = 1,     /**< `bool` */
    PFB_TYPE_USINT = 2,    /**< `uint8_t` */
    PFB_TYPE_UINT = 3,     /**< `uint16_t` */
    PFB_TYPE_UDINT = 4,    /**< `uint32_t` */
    PFB_TYPE_REAL = 5,     /**< `float` */
    PFB_TYPE_TIME = 6,     /**< `int64_t`, in nanoseconds */
    PFB_TYPE_STRING = 7,   /**< An array of `char` holding UTF-8 and its terminator. */
    PFB_TYPE_REAL_LIST = 8 /**< ::pfb_real_list */
};

/** The most numbers that a list parameter holds. */
#define PFB_LIST_CAPACITY 32

/** A list parameter, such as one axis of a curve. */
typedef struct pfb_real_list {
    uint32_t count;              /**< How many are in use. */
    float at[PFB_LIST_CAPACITY]; /**< The numbers. */
} pfb_real_list;

/** One value. Text and lists are borrowed, never owned. */
typedef struct pfb_value {
    uint8_t type; /**< A ::pfb_data_type, which says which member holds the value. */
    /** The value. */
    union {
        bool boolean;              /**< BOOL */
        uint32_t integer;          /**< USINT, UINT and UDINT */
        float real;                /**< REAL */
        int64_t time;              /**< TIME, in nanoseconds */
        const char *text;          /**< STRING */
        const pfb_real_list *list; /**< REAL_LIST */
    } as;
} pfb_value;

/** A BOOL value. */
static inline pfb_value pfb_boolean(bool boolean)
{
    pfb_value value = {PFB_TYPE_BOOL, {0}};
    value.as.boolean = boolean;
    return value;
}

/** A whole number, which also serves for a choice, flags, a status or units. */
static inline pfb_value pfb_integer(uint32_t integer)
{
    pfb_value value = {PFB_TYPE_UDINT, {0}};
    value.as.integer = integer;
    return value;
}

/** A REAL value. */
static inline pfb_value pfb_real(float real)
{
    pfb_value value = {PFB_TYPE_REAL, {0}};
    value.as.real = real;
    return value;
}

/** A STRING value that borrows `text`. */
static inline pfb_value pfb_text(const char *text)
{
    pfb_value value = {PFB_TYPE_STRING, {0}};
    value.as.text = text;
    return value;
}

/** A REAL_LIST value that borrows `list`. */
static inline pfb_value pfb_list(const pfb_real_list *list)
{
    pfb_value value = {PFB_TYPE_REAL_LIST, {0}};
    value.as.list = list;
    return value;
}

#endif
