#include "devmodel/store.h"

/* CRC-32 as in IEEE 802.3. Bit by bit, as a table would be nearly half the store's size. */
static void advance(pfb_stream *stream, uint8_t byte)
{
    uint32_t remainder = ~stream->crc ^ byte;
    for (unsigned bit = 0; bit < 8; bit++)
        remainder = (remainder >> 1) ^ (remainder & 1U ? UINT32_C(0xEDB88320) : 0);
    stream->crc = ~remainder;
    stream->address++;
}

void pfb_stream_open(pfb_stream *stream, const pfb_medium *medium, uint32_t address)
{
    *stream = (pfb_stream){.medium = medium, .address = address};
}

void pfb_stream_flush(pfb_stream *stream)
{
    const pfb_medium *medium = stream->medium;
    for (; stream->held % medium->write_size; stream->address++)
        stream->buffer[stream->held++] = 0xFF;
    if (stream->held && !stream->failed)
        stream->failed = !medium->write(medium->context, stream->address - stream->held,
                                        stream->buffer, stream->held);
    stream->held = 0;
}

void pfb_stream_put(pfb_stream *stream, uint32_t number, unsigned size)
{
    for (; size > 0; size--, number >>= 8) {
        advance(stream, (uint8_t)number);
        if (!stream->medium)
            continue;
        stream->buffer[stream->held++] = (uint8_t)number;
        if (stream->held == sizeof stream->buffer)
            pfb_stream_flush(stream);
    }
}

uint32_t pfb_stream_get(pfb_stream *stream, unsigned size)
{
    const pfb_medium *medium = stream->medium;
    if (!stream->failed)
        stream->failed = !medium->read(medium->context, stream->address, stream->buffer, size);
    uint32_t number = 0;
    for (unsigned i = 0; i < size; i++) {
        const uint8_t byte = stream->failed ? 0 : stream->buffer[i];
        advance(stream, byte);
        number |= (uint32_t)byte << (8 * i);
    }
    return number;
}
