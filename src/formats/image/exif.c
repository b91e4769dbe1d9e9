#include "formats/image/exif.h"

enum {
    TAG_ORIENTATION = 0x112
};

// A number in a TIFF structure, whose first byte gives the byte order. 0 past the end.
static uint32_t tiff_number(Bytes tiff, uint64_t offset, uint64_t size)
{
    uint32_t number = 0;
    for (uint64_t i = 0; offset + size <= tiff.size && i < size; i++) {
        number = number << 8 | tiff.data[offset + (tiff.data[0] == 'M' ? i : size - 1 - i)];
    }
    return number;
}

// The first directory is a count, and entries of a tag, a type, a count and a value.
int exif_orientation(Bytes tiff)
{
    uint64_t directory = tiff_number(tiff, 4, 4);
    for (uint64_t i = 0; i < tiff_number(tiff, directory, 2); i++) {
        uint64_t entry = directory + 2 + 12 * i;
        if (tiff_number(tiff, entry, 2) == TAG_ORIENTATION) {
            uint32_t value = tiff_number(tiff, entry + 8, 2);
            return value <= LAST_ORIENTATION ? (int)value : 0;
        }
    }
    return 0;
}
