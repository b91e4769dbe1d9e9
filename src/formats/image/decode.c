#include "formats/image/decode.h"

#include <string.h>

#include "formats/image/codecs.h"

// Files that are often given in place of a readable image, known by their first bytes.
typedef struct {
    const char *signature;
    const char *advice;
} UnsupportedFile;

static const UnsupportedFile UNSUPPORTED_FILES[] = {
    {"II*", "a TIFF, which is not read; convert it to EXR"},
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
    for (size_t i = 0; i < ALL_FORMATS.count; i++) {
        const Format *format = catalog_row(&ALL_FORMATS, i);
        if (format->signature ? starts_with(file, format->signature)
                              : format->starts_as && format->starts_as(file)) {
            return format;
        }
    }
    return NULL;
}

bool check_not_unsupported(Bytes file, Error *error)
{
    if (file.size == 0) {
        return FAIL_INPUT(error, "the file is empty; download or export it again");
    }
    for (size_t i = 0; i < COUNT_OF(UNSUPPORTED_FILES); i++) {
        if (starts_with(file, UNSUPPORTED_FILES[i].signature)) {
            return FAIL_INPUT(error, "the file is %s", UNSUPPORTED_FILES[i].advice);
        }
    }
    return true;
}

static bool run_reader(Decoder *decoder, Error *error)
{
    const Format *format =
        decoder->options->raw ? catalog_row(&FORMATS, FORMAT_BIN) : format_detect(decoder->file);
    if (!format) {
        return check_not_unsupported(decoder->file, error) &&
               FAIL_INPUT(error,
                          "the file is not a PNG, EXR, KTX, DDS, Radiance, JPEG, TGA or BMP "
                          "image, nor a CSV table from splitsum; convert it to one of those");
    }
    decoder->info = (ImageInfo){.format = format, .level_count = 1, .face_count = 1};
    return format->read(decoder, error) && buffer_check(&decoder->recipe, error);
}

static void free_scratch(Decoder *decoder)
{
    buffer_free(&decoder->recipe);
    arena_free(&decoder->scratch);
}

static bool probe(Bytes file, bool is_thorough, ImageInfo *info, Error *error)
{
    Decoder decoder = {
        .file = file, .options = &(DecodeOptions){0}, .is_probe = true, .is_thorough = is_thorough};
    bool ok = run_reader(&decoder, error);
    *info = decoder.info;
    free_scratch(&decoder);
    return ok;
}

bool image_probe(Bytes file, ImageInfo *info, Error *error)
{
    return probe(file, false, info, error);
}

bool image_probe_whole(Bytes file, ImageInfo *info, Error *error)
{
    return probe(file, true, info, error);
}

static bool copy_recipe(const Decoder *decoder, Arena *arena, const char **recipe, Error *error)
{
    const Buffer *text = &decoder->recipe;
    *recipe = text->size > 0 ? arena_copy(arena, text->data, text->size, error) : NULL;
    return text->size == 0 || *recipe;
}

bool image_probe_recipe(Bytes file, Arena *arena, const char **recipe, Error *error)
{
    Decoder decoder = {.file = file, .options = &(DecodeOptions){0}, .is_probe = true};
    bool ok = run_reader(&decoder, error) && copy_recipe(&decoder, arena, recipe, error);
    free_scratch(&decoder);
    return ok;
}

bool image_decode(Bytes file, const DecodeOptions *options, Arena *arena, DecodedImage *decoded,
                  Error *error)
{
    Decoder decoder = {.file = file, .options = options, .results = arena};
    bool ok = run_reader(&decoder, error);
    *decoded = (DecodedImage){.info = decoder.info, .image = decoder.image, .alpha = decoder.alpha};
    ok = ok && copy_recipe(&decoder, arena, &decoded->recipe, error);
    free_scratch(&decoder);
    return ok;
}
