// Radiance pictures, with flat scanlines.
#include <string.h>

#include "formats/image/codecs.h"

// Readers descended from Walter's rgbe.c take header lines of up to 127 bytes.
enum {
    RECIPE_PIECE = 96
};

bool write_hdr(Encoder *encoder, Error *error)
{
    Buffer *file = encoder->file;
    const char *recipe = encoder->options.recipe ? encoder->options.recipe : "";
    buffer_print(file, "#?RADIANCE\n");
    for (size_t start = 0, length = strlen(recipe); start < length; start += RECIPE_PIECE) {
        buffer_printf(file, RECIPE_COMMENT "%.*s\n", RECIPE_PIECE, recipe + start);
    }
    const Primaries *xy = encoder->options.primaries;
    if (xy) {
        buffer_printf(file, "PRIMARIES= %.5f %.5f %.5f %.5f %.5f %.5f %.5f %.5f\n", xy->red.x,
                      xy->red.y, xy->green.x, xy->green.y, xy->blue.x, xy->blue.y, xy->white.x,
                      xy->white.y);
    }
    buffer_printf(file, "FORMAT=32-bit_rle_rgbe\n\n-Y %d +X %d\n", encoder->image->height,
                  encoder->image->width);
    encoder_append_image(encoder, encoder->image);
    return buffer_check(file, error);
}
