#include "formats/image/jpeg_segments.h"

#include <string.h>

#include "formats/image/big_endian.h"

// After 0xff, these are an escaped byte, padding, a restart or the start of the image.
static bool heads_nothing(int marker)
{
    return marker <= 1 || marker == 0xff || (marker >= 0xd0 && marker <= 0xd8);
}

bool jpeg_next_segment(Bytes file, JpegSegment *segment)
{
    if (segment->marker == MARKER_END_OF_IMAGE) {
        return false;
    }
    const uint8_t *end = file.data + file.size;
    const uint8_t *next = file.data + segment->end;
    do {
        next = memchr(next, 0xff, (size_t)(end - next));
        if (!next || ++next == end) {
            return false;
        }
    } while (heads_nothing(*next));

    int marker = *next++;
    size_t size = 0;
    if (marker != MARKER_END_OF_IMAGE) {
        if (end - next < 2 || big_endian_16(next) > (size_t)(end - next)) {
            return false;
        }
        size = (size_t)max_int((int)big_endian_16(next) - 2, 0); // The length counts itself.
        next += 2;
    }
    *segment = (JpegSegment){marker, {next, size}, (size_t)(next - file.data) + size};
    return true;
}

bool jpeg_next_named(Bytes file, int marker, const char *name, JpegSegment *segment)
{
    size_t size = strlen(name) + 1;
    while (jpeg_next_segment(file, segment)) {
        Bytes data = segment->data;
        if (segment->marker == marker && data.size >= size && memcmp(data.data, name, size) == 0) {
            segment->data = (Bytes){data.data + size, data.size - size};
            return true;
        }
    }
    return false;
}
