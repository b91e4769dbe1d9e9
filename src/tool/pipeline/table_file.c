#include "tool/pipeline/table_file.h"

#include <math.h>
#include <string.h>

#include "core/table/probe.h"
#include "tool/config/recipe.h"
#include "tool/pipeline/image_file.h"

// inspect cannot tell the shape of a table that it does not search for. It has the preset's slices,
// each of the preset's size, or else square, or one row where the preset's are. Its type is the
// preset's, or else halves or floats, where no size suits both.
static bool find_unsearched_shape(const Preset *preset, size_t size, RawLayout *shape)
{
    Layout layout = preset_layout(preset);
    int channels = layout.convention.channel_count;
    const PixelType *types[] = {preset->type ? catalog_find(&PIXEL_TYPES, preset->type) : NULL,
                                pixel_type(TYPE_F16), pixel_type(TYPE_F32)};
    for (size_t i = 0; i < 2 * COUNT_OF(types); i++) {
        const PixelType *type = types[i % COUNT_OF(types)];
        if (!type) {
            continue;
        }
        size_t column = texel_size(type, channels) * (size_t)layout.depth;
        size_t texels = size / column; // Of one slice.
        bool is_own_size = i < COUNT_OF(types);
        size_t width = is_own_size          ? (size_t)layout.width
                       : layout.height == 1 ? texels
                                            : (size_t)sqrt((double)texels);
        size_t height = is_own_size || layout.height == 1 ? (size_t)layout.height : width;
        if (width > 0 && width <= MAX_TABLE_SIZE && width * height * column == size) {
            *shape = (RawLayout){.width = (int)width,
                                 .height = (int)height * layout.depth,
                                 .channels = channels,
                                 .type = type};
            return !convention_is_searched(&layout.convention);
        }
    }
    return false;
}

static bool decode_with_header(Bytes file, Arena *arena, DecodedImage *image, Error *error)
{
    ImageInfo info;
    if (!image_probe(file, &info, error)) {
        return false;
    }
    if (info.face_count > 1) {
        return FAIL_INPUT(error, "it is a cubemap, not a table; name a flat image");
    }
    if (info.is_block_compressed) {
        return FAIL_INPUT(error, "it is block-compressed, which is too coarse for a table; use the "
                                 "image that it was made from");
    }
    if (max_int(info.width, info.height) > MAX_TABLE_SIZE) {
        return FAIL_INPUT(error,
                          "it is %d x %d, and a table has at most %d texels a side; check that it "
                          "is the right file",
                          info.width, info.height, MAX_TABLE_SIZE);
    }
    return image_decode(file, &(DecodeOptions){0}, arena, image, error);
}

static bool decode_without_header(const TableReader *reader, const char *path, const Preset *preset,
                                  Bytes file, DecodedImage *image, Error *error)
{
    Headerless headerless;
    if (!headerless_read(file, reader->arena, &headerless, error)) {
        return false;
    }
    if (headerless.rival_count > 0) {
        notes_add(reader->notes,
                  "%s: it has %d arrays of one length, and the one on line %d was read; copy "
                  "another to a file of its own to read that",
                  path, headerless.rival_count + 1, headerless.line);
    }
    RawLayout shape;
    if (preset && !headerless.stated.type &&
        find_unsearched_shape(preset, headerless.texels.size, &shape)) {
        return headerless_decode(&headerless, &shape, reader->arena, image, error);
    }
    bool holds_a_file = headerless.word_size == 1 && format_detect(headerless.texels);
    return holds_a_file
               ? decode_with_header(headerless.texels, reader->arena, image, error)
               : inspect_decode_raw(&headerless, reader->compute, reader->arena, image, error);
}

static bool read_pixels(const TableReader *reader, const char *path, const Preset *preset,
                        DecodedImage *image, Error *error)
{
    FileView file;
    if (!file_open(path, MAX_IMAGE_FILE_BYTES, &file, error)) {
        return FAIL_WITHIN(error, "%s", path);
    }
    // The first texel of a .bin could spell a short signature.
    bool has_header =
        format_find(path) != catalog_row(&FORMATS, FORMAT_BIN) && format_detect(file.bytes);
    bool ok = has_header ? decode_with_header(file.bytes, reader->arena, image, error)
                         : decode_without_header(reader, path, preset, file.bytes, image, error);
    file_close(&file);
    return ok || FAIL_WITHIN(error, "%s", path);
}

// `recipe->encoding` stays NULL without a recipe. A damaged recipe is ignored, with a warning.
static bool read_recipe(const TableReader *reader, const char *path, const DecodedImage *image,
                        LutRecipe *recipe, Error *error)
{
    *recipe = (LutRecipe){0};
    if (!image->recipe || recipe_read_lut(image->recipe, reader->arena, recipe, error)) {
        return true;
    }
    recipe->encoding = NULL;
    notes_add(reader->notes,
              "%s: its recipe is not that of a table (%s); going by the pixels alone", path,
              error->message);
    return error->status == STATUS_BAD_INPUT;
}

static LutRecipe recipe_of_preset(const Preset *preset, const char *path)
{
    LutRecipe recipe = {.layout = preset_layout(preset)};
    const Format *format = format_find(path);
    if (format) {
        recipe.layout.convention.flip_y = preset_flips_y(preset, format->id);
        recipe.encoding = preset_encoding(preset, format->id);
    }
    recipe.encoding = recipe.encoding ? recipe.encoding : encoding_of(ENCODING_LINEAR);
    return recipe;
}

bool table_from_recipe(const Image *image, const LutRecipe *recipe, Arena *arena, Table *table,
                       Error *error)
{
    int slices = max_int(recipe->layout.convention.ior_count, 1);
    if (image->height % slices != 0) {
        return FAIL_INPUT(
            error, "%d rows cannot be %d slices of one height; check the file, or the preset",
            image->height, slices);
    }
    Layout layout = {recipe->layout.convention, image->width, image->height / slices, slices};
    layout.convention.channel_count = min_int(layout.convention.channel_count, image->channels);
    size_t kept = (size_t)layout.convention.channel_count;
    size_t texel_count = (size_t)image->width * (size_t)image->height;
    *table = (Table){layout, arena_alloc(arena, texel_count, kept * sizeof(float), error)};
    for (size_t i = 0; table->values && i < texel_count; i++) {
        float texel[4] = {0, 0, 0, 1};
        memcpy(texel, &image->pixels[i * (size_t)image->channels],
               (size_t)image->channels * sizeof(float));
        recipe->encoding->decode(texel);
        memcpy(&table->values[i * kept], texel, kept * sizeof(float));
    }
    return table->values != NULL;
}

// Away from the edges, even a poorly sampled table in the right convention has a smaller error.
#define MAX_PLAUSIBLE_ERROR 0.08

static bool resembles_its_convention(const Table *table)
{
    const Layout *layout = &table->layout;
    bool resembles = true;
    for (int quadrant = 0; quadrant < 4; quadrant++) {
        int column = layout->width * (quadrant & 1 ? 3 : 1) / 4;
        int row = layout->height * (quadrant & 2 ? 3 : 1) / 4;
        double truth[MAX_CHANNELS];
        convention_reference(&layout->convention, layout_point(layout, column, row), truth);
        for (int i = 0; i < layout->convention.channel_count; i++) {
            resembles &=
                fabs((double)table_texel(table, column, row)[i] - truth[i]) < MAX_PLAUSIBLE_ERROR;
        }
    }
    return resembles;
}

// The area lights' magnitudes are nearly e and b, so the search would take them for a faulty table
// with an unknown alpha. Sets `recipe` if the image is that table.
static bool recognise_magnitudes(const char *path, const Image *image, LutRecipe *recipe,
                                 Error *error)
{
    bool has_shape = image->channels == 4 && image->width == image->height && image->width >= 16 &&
                     image->width <= 256;
    if (recipe->encoding || !has_shape) {
        return true;
    }
    LutRecipe magnitudes = recipe_of_preset(catalog_find(&PRESETS, "ltc_magnitude"), path);
    Arena scratch = {0};
    Table table;
    bool ok = table_from_recipe(image, &magnitudes, &scratch, &table, error);
    if (ok && resembles_its_convention(&table)) {
        *recipe = magnitudes;
    }
    arena_free(&scratch);
    return ok;
}

bool table_file_inspect(const TableReader *reader, const char *path, Inspection *inspection,
                        Error *error)
{
    DecodedImage image;
    LutRecipe recipe;
    return read_pixels(reader, path, NULL, &image, error) &&
           read_recipe(reader, path, &image, &recipe, error) &&
           recognise_magnitudes(path, &image.image, &recipe, error) &&
           inspect_image(&image, recipe.encoding ? &recipe : NULL, reader->compute, reader->arena,
                         inspection, error);
}

// RGBD is the one encoding that no tool applies by accident, so the shader is sure to decode it.
static LutRecipe recipe_of_inspection(const Inspection *inspection)
{
    const Hypothesis *found = &inspection->match.hypothesis;
    return (LutRecipe){
        .layout.convention = hypothesis_convention(found),
        .encoding = encoding_of(found->transfer == TRANSFER_RGBD ? ENCODING_RGBD : ENCODING_LINEAR),
    };
}

static bool join_findings(const Inspection *inspection, Arena *arena, TableFile *file, Error *error)
{
    Buffer text = {0};
    for (int i = 0; i < inspection->finding_count; i++) {
        const Finding *finding = &inspection->findings[i];
        if (strcmp(finding->id, "large_error") != 0) { // That is a figure, and not its cause.
            buffer_printf(&text, "%s%s", text.size > 0 ? ". Also, " : "", finding->text);
        }
    }
    bool ok = buffer_check(&text, error);
    if (ok && text.size > 0) {
        file->findings = arena_copy(arena, text.data, text.size, error);
        ok = file->findings != NULL;
    }
    buffer_free(&text);
    return ok;
}

// A table whose probes are closer than this to the truth is not searched for mistakes.
#define SMALLEST_SUSPECT_ERROR (1.0 / 255)

bool table_file_read(const TableReader *reader, const char *path, const Preset *preset,
                     TableFile *file, Error *error)
{
    DecodedImage image;
    LutRecipe stored;
    if (!read_pixels(reader, path, preset, &image, error) ||
        !read_recipe(reader, path, &image, &stored, error)) {
        return false;
    }
    LutRecipe stated = preset ? recipe_of_preset(preset, path) : stored;
    *file = (TableFile){.is_inferred = !stated.encoding, .encoding = stated.encoding};
    if (!recognise_magnitudes(path, &image.image, &stated, error)) {
        return false;
    }
    if (stated.encoding) {
        if (!table_from_recipe(&image.image, &stated, reader->arena, &file->table, error)) {
            return FAIL_WITHIN(error, "%s", path);
        }
        if (!convention_is_searched(&file->table.layout.convention) ||
            table_probe(&file->table, reader->compute).max_error < SMALLEST_SUSPECT_ERROR) {
            return true;
        }
        if (!resembles_its_convention(&file->table)) {
            notes_add(reader->notes,
                      "%s: its pixels are far from what %s says; run splitsum inspect on it", path,
                      preset ? "the preset" : "its recipe");
        }
    }
    Inspection inspection;
    if (!inspect_image(&image, stored.encoding ? &stored : NULL, reader->compute, reader->arena,
                       &inspection, error) ||
        !join_findings(&inspection, reader->arena, file, error)) {
        return false;
    }
    if (stated.encoding) {
        return true;
    }
    if (!inspection.identified) {
        return FAIL_INPUT(error,
                          "%s: it has no recipe, and its pixels match no known convention; name "
                          "one with --preset",
                          path);
    }
    LutRecipe inferred = recipe_of_inspection(&inspection);
    TransferId transfer = inspection.match.hypothesis.transfer;
    file->keeps_curve = transfer == TRANSFER_SRGB || transfer == TRANSFER_GAMMA;
    return table_from_recipe(&image.image, &inferred, reader->arena, &file->table, error);
}
