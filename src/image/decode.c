#include "image/decode.h"

#include <string.h>

#include "image/codecs.h"

// What people bring in place of an image that can be read.
typedef struct {
    const char *signature;
    const char *advice;
} Stranger;

static const Stranger STRANGERS[] = {
    {"\xff\xd8\xff", "a JPEG, which is not read; use the original, or convert it to PNG"},
    {"II*", "a TIFF, which is not read; convert it to EXR"},
    {"\xabKTX 11", "a KTX 1 texture, which is not read; convert it to KTX2 with ktx2ktx2"},
    {"PK\x03\x04", "a ZIP archive; unpack it"},
    {"\x1f\x8b\x08", "compressed with gzip; unpack it"},
    {"version https://git-lfs", "a Git LFS pointer, not the image; run `git lfs pull`"},
    {"<!DOCTYPE", "a web page, not the image; download it again"},
    {"<!doctype", "a web page, not the image; download it again"},
    {"<html", "a web page, not the image; download it again"},
};

static bool starts_with(Bytes file, const char *signature)
{
    size_t length = strlen(signature);
    return file.size >= length && memcmp(file.data, signature, length) == 0;
}

const Format *format_detect(Bytes file)
{
    for (size_t i = 0; i < FORMATS.count; i++) {
        const Format *format = catalog_row(&FORMATS, i);
        if (format->signature && starts_with(file, format->signature)) {
            return format;
        }
    }
    return starts_as_csv_table(file) ? catalog_row(&FORMATS, FORMAT_CSV) : NULL;
}

static bool refuse_stranger(Bytes file, Error *error)
{
    if (file.size == 0) {
        return FAIL_INPUT(error, "the file is empty; download or export it again");
    }
    for (size_t i = 0; i < COUNT_OF(STRANGERS); i++) {
        if (starts_with(file, STRANGERS[i].signature)) {
            return FAIL_INPUT(error, "the file is %s", STRANGERS[i].advice);
        }
    }
    return FAIL_INPUT(error, "the file is not a PNG, EXR, KTX2, DDS or Radiance image, nor a CSV "
                             "table from splitsum; convert it to one of those");
}

static bool run_reader(Decoder *decoder, Error *error)
{
    const Format *format =
        decoder->options->raw ? catalog_row(&FORMATS, FORMAT_BIN) : format_detect(decoder->file);
    if (!format) {
        return refuse_stranger(decoder->file, error);
    }
    decoder->info = (ImageInfo){.format = format, .level_count = 1, .face_count = 1};
    return format->read(decoder, error) && buffer_check(&decoder->recipe, error);
}

static void free_scratch(Decoder *decoder)
{
    buffer_free(&decoder->recipe);
    arena_free(&decoder->scratch);
}

bool image_probe(Bytes file, ImageInfo *info, Error *error)
{
    Decoder decoder = {.file = file, .options = &(DecodeOptions){0}, .is_probe = true};
    bool ok = run_reader(&decoder, error);
    *info = decoder.info;
    free_scratch(&decoder);
    return ok;
}

bool image_decode(Bytes file, const DecodeOptions *options, Arena *arena, DecodedImage *decoded,
                  Error *error)
{
    Decoder decoder = {.file = file, .options = options, .results = arena};
    bool ok = run_reader(&decoder, error);
    *decoded = (DecodedImage){.info = decoder.info, .image = decoder.image};
    if (ok && decoder.recipe.size > 0) {
        decoded->recipe = arena_copy(arena, decoder.recipe.data, decoder.recipe.size, error);
        ok = decoded->recipe != NULL;
    }
    free_scratch(&decoder);
    return ok;
}
