/* The layers of the store: a stream of bytes, the values in an image, and the images on a medium.
 * docs/storage.md gives the format. */
#ifndef PFB_DEVMODEL_STORE_H
#define PFB_DEVMODEL_STORE_H

#include <pfb/store.h>

#define PFB_IMAGE_HEADER_SIZE 16U
#define PFB_IMAGE_WORD_SIZE 4U

/* Little-endian bytes to or from a medium. After a failure it reads zeros and writes nothing. */
typedef struct pfb_stream {
    const pfb_medium *medium; /* NULL only counts and sums what is put */
    uint32_t address;
    uint32_t crc; /* CRC-32 of the bytes so far */
    bool failed;
    uint8_t held;
    uint8_t buffer[PFB_MEDIUM_MAX_WRITE];
} pfb_stream;

void pfb_stream_open(pfb_stream *stream, const pfb_medium *medium, uint32_t address);
void pfb_stream_put(pfb_stream *stream, uint32_t number, unsigned size);
uint32_t pfb_stream_get(pfb_stream *stream, unsigned size);

/* Pads to a whole write, and writes what is held. */
void pfb_stream_flush(pfb_stream *stream);

void pfb_image_put(pfb_stream *stream, pfb_device *device);

typedef enum pfb_image_use {
    PFB_IMAGE_CHECK,
    PFB_IMAGE_APPLY_COLD,
    PFB_IMAGE_APPLY_WARM
} pfb_image_use;

/* Reads entries up to `end`. False if one is malformed or invalid, or the medium fails. */
bool pfb_image_get(pfb_stream *stream, uint32_t end, pfb_store *store, pfb_image_use use);

typedef struct pfb_found_image {
    uint32_t start, end; /* of its entries */
    bool superseded;     /* a later save was begun */
    bool damaged;        /* a later save, or with no image any save, was finished and is lost */
} pfb_found_image;

/* Finds the newest whole image, if `has_image` says so afterwards. */
pfb_found_image pfb_log_open(pfb_store *store);

/* Adds an image whose entries take `length` bytes. */
bool pfb_log_append(pfb_store *store, uint32_t length);

#endif
