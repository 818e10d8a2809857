/** @file
 *  Engineering units, by fieldbus code and by symbol.
 */
#ifndef PFB_UNITS_H
#define PFB_UNITS_H

#include <pfb/api.h>

#include <stdbool.h>
#include <stdint.h>

PFB_BEGIN_PUBLIC

/** A fieldbus unit code. */
typedef uint16_t pfb_units;

/** The codes that the built-in blocks use. pfb_units_find() gives the others. */
enum pfb_units_code {
    PFB_UNITS_NONE = 0,           /**< Not stated. */
    PFB_UNITS_KELVIN = 1000,      /**< K */
    PFB_UNITS_CELSIUS = 1001,     /**< °C */
    PFB_UNITS_FAHRENHEIT = 1002,  /**< °F */
    PFB_UNITS_SECOND = 1054,      /**< s */
    PFB_UNITS_PASCAL = 1130,      /**< Pa */
    PFB_UNITS_KILOPASCAL = 1133,  /**< kPa */
    PFB_UNITS_BAR = 1137,         /**< bar */
    PFB_UNITS_MILLIAMPERE = 1211, /**< mA */
    PFB_UNITS_VOLT = 1240,        /**< V */
    PFB_UNITS_MILLIVOLT = 1243,   /**< mV */
    PFB_UNITS_OHM = 1281,         /**< Ω */
    PFB_UNITS_PERCENT = 1342      /**< Per cent. */
};

/** The code of a symbol such as `m³/h`. Plain ASCII does too (`m3/h`, `degC`, `uS`, `kohm`), and
 *  spaces do not count. Letter case does, as `mPa` is not `MPa`.
 *  @return ::PFB_UNITS_NONE for an unknown symbol. */
pfb_units pfb_units_find(const char *symbol);

/** The symbol of a code: static UTF-8 text, or NULL for an unknown code and ::PFB_UNITS_NONE. */
const char *pfb_units_symbol(pfb_units units);

/** Whether both codes are known and one can be converted to the other. They must measure the same
 *  quantity on the same basis: `psig` is not `psia`, and a standard volume is not an actual one. */
bool pfb_units_convertible(pfb_units from, pfb_units to);

/** Converts a reading (for temperatures, a point on the scale and not a difference).
 *  @return NaN if the units are not convertible, and an infinity if the result is too large. */
float pfb_units_convert(float value, pfb_units from, pfb_units to);

PFB_END_PUBLIC

#endif
