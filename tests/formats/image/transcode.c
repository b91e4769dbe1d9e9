// transcode IN OUT [TYPE] [zstd] [cube]
//
// Runs the codecs alone, so that other people's tools can judge them on any pixels. Prints what it
// read as JSON. With `cube`, IN is a column of six faces, and each level is the top left corner of
// the one before.
#include <stdio.h>
#include <string.h>

#include "formats/image/decode.h"
#include "formats/image/encode.h"

static bool cut_cube(Image column, Arena *arena, Texture *cube, Error *error)
{
    *cube = (Texture){.face_count = CUBE_FACES};
    for (int size = column.width; size > 0; size /= 2, cube->level_count++) {
        size_t row_size = (size_t)size * (size_t)column.channels * sizeof(float);
        for (int face = 0; face < CUBE_FACES; face++) {
            Image *image = &cube->images[cube->level_count][face];
            *image = (Image){size, size, column.channels,
                             arena_alloc(arena, (size_t)size, row_size, error)};
            if (!image->pixels) {
                return false;
            }
            for (int y = 0; y < size; y++) {
                memcpy(image_pixel(image, 0, y), image_pixel(&column, 0, face * column.width + y),
                       row_size);
            }
        }
    }
    return true;
}

static void print_info(const DecodedImage *decoded)
{
    const ImageInfo *info = &decoded->info;
    printf("{\"width\": %d, \"height\": %d, \"channels\": %d, \"type\": \"%s\", \"bits\": %d, "
           "\"color_tag\": %d, \"recipe\": %s}\n",
           info->width, info->height, info->channels, info->type->entry.name, info->unorm_bits,
           (int)info->color_tag, decoded->recipe ? decoded->recipe : "null");
}

static bool transcode(char **arguments, Buffer *input, Buffer *output, Arena *arena, Error *error)
{
    FILE *file = fopen(arguments[1], "rb");
    if (!file) {
        return FAIL_INPUT(error, "cannot open %s", arguments[1]);
    }
    char piece[4096];
    for (size_t size; (size = fread(piece, 1, sizeof piece, file)) > 0;) {
        buffer_append(input, piece, size);
    }
    fclose(file);

    DecodedImage decoded;
    if (!image_decode(buffer_bytes(input), &(DecodeOptions){0}, arena, &decoded, error)) {
        return false;
    }
    print_info(&decoded);
    Texture texture = texture_of_image(decoded.image);
    EncodeOptions options = {format_find(arguments[2]),
                             .recipe = "{\"from\":\"\xc3\xa9 */ ?\?/\"}"};
    for (char **word = arguments + 3; *word; word++) {
        if (strcmp(*word, "zstd") == 0) {
            options.zstd = true;
        } else if (strcmp(*word, "cube") != 0) {
            options.type = catalog_find(&PIXEL_TYPES, *word);
        } else if (!cut_cube(decoded.image, arena, &texture, error)) {
            return false;
        }
    }
    EncodeStats stats;
    if (!image_encode(&texture, &options, &(Compute){.threads = 1}, output, &stats, error)) {
        return false;
    }
    file = fopen(arguments[2], "wb");
    return (file && fwrite(output->data, output->size, 1, file) + !fclose(file) == 2) ||
           FAIL_SYSTEM(error, "cannot write %s", arguments[2]);
}

int main(int count, char **arguments)
{
    Buffer input = {0};
    Buffer output = {0};
    Arena arena = {0};
    Error error = {STATUS_BAD_INPUT, .message = "usage: transcode IN OUT [TYPE] [zstd] [cube]"};
    bool ok = count >= 3 && transcode(arguments, &input, &output, &arena, &error);
    if (!ok) {
        fprintf(stderr, "%s\n", error.message);
    }
    buffer_free(&input);
    buffer_free(&output);
    arena_free(&arena);
    return ok ? 0 : (int)error.status;
}
