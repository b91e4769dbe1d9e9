#include "pipeline/table_file.h"

#include <math.h>
#include <string.h>

#include "config/recipe.h"
#include "integrate/reference.h"
#include "pipeline/image_file.h"

static bool read_raw(const TableReader *reader, const char *path, DecodedImage *image, Error *error)
{
    FileView file;
    bool ok = file_open(path, MAX_IMAGE_FILE_BYTES, &file, error) &&
              inspect_decode_raw(file.bytes, reader->compute, reader->arena, image, error);
    file_close(&file);
    return ok || FAIL_WITHIN(error, "%s", path);
}

static bool read_pixels(const TableReader *reader, const char *path, DecodedImage *image,
                        Error *error)
{
    if (format_find(path) == catalog_row(&FORMATS, FORMAT_BIN)) {
        return read_raw(reader, path, image, error);
    }
    ImageInfo info;
    if (!image_file_probe(path, &info, error)) {
        return false;
    }
    if (info.face_count > 1) {
        return FAIL_INPUT(error, "%s: it is a cubemap, not a table; name a flat image", path);
    }
    if (max_int(info.width, info.height) > MAX_TABLE_SIZE) {
        return FAIL_INPUT(error,
                          "%s: it is %d x %d, and a table has at most %d texels a side; check that "
                          "it is the right file",
                          path, info.width, info.height, MAX_TABLE_SIZE);
    }
    return image_file_read(path, (DecodeOptions){0}, reader->arena, image, error);
}

// `claim->encoding` stays NULL without a recipe. A damaged one is passed over with a note.
static bool read_claim(const TableReader *reader, const char *path, const DecodedImage *image,
                       Claim *claim, Error *error)
{
    *claim = (Claim){0};
    if (!image->recipe || recipe_read_lut(image->recipe, claim, error)) {
        return true;
    }
    claim->encoding = NULL;
    notes_add(reader->notes,
              "%s: its recipe is not that of a table (%s); going by the pixels alone", path,
              error->message);
    return error->status == STATUS_BAD_INPUT;
}

bool table_file_inspect(const TableReader *reader, const char *path, Inspection *inspection,
                        Error *error)
{
    DecodedImage image;
    Claim claim;
    return read_pixels(reader, path, &image, error) &&
           read_claim(reader, path, &image, &claim, error) &&
           inspect_image(&image, claim.encoding ? &claim : NULL, reader->compute, reader->arena,
                         inspection, error);
}

static Claim claim_of_preset(const Preset *preset, const char *path)
{
    Claim claim = {.layout = preset_layout(preset)};
    const Format *format = format_find(path);
    if (format) {
        claim.layout.convention.flip_y = preset_flips_y(preset, format->id);
        claim.encoding = preset_encoding(preset, format->id);
    }
    claim.encoding = claim.encoding ? claim.encoding : encoding_of(ENCODING_LINEAR);
    return claim;
}

// Decodes the pixels in place, and drops the channels that the table does not use.
static Table table_as_claimed(const Image *image, const Claim *claim)
{
    Table table = {{claim->layout.convention, image->width, image->height}, image->pixels};
    int *kept = &table.layout.convention.channel_count;
    *kept = min_int(*kept, image->channels);
    for (size_t i = 0; i < (size_t)image->width * (size_t)image->height; i++) {
        float texel[4] = {0, 0, 0, 1};
        memcpy(texel, &image->pixels[i * (size_t)image->channels],
               (size_t)image->channels * sizeof(float));
        claim->encoding->decode(texel);
        memcpy(&table.values[i * (size_t)*kept], texel, (size_t)*kept * sizeof(float));
    }
    return table;
}

// Away from the edges, even a poor bake in the right convention is nearer than this.
#define LARGEST_HONEST_ERROR 0.08

static bool resembles_its_convention(const Table *table)
{
    const Layout *layout = &table->layout;
    bool resembles = true;
    for (int quadrant = 0; quadrant < 4; quadrant++) {
        int column = layout->width * (quadrant & 1 ? 3 : 1) / 4;
        int row = layout->height * (quadrant & 2 ? 3 : 1) / 4;
        double truth[MAX_CHANNELS];
        reference_channels(&layout->convention, layout_surface(layout, column, row), truth);
        for (int i = 0; i < layout->convention.channel_count; i++) {
            resembles &=
                fabs((double)table_texel(table, column, row)[i] - truth[i]) < LARGEST_HONEST_ERROR;
        }
    }
    return resembles;
}

bool table_file_read(const TableReader *reader, const char *path, const Preset *preset,
                     Table *table, Error *error)
{
    DecodedImage image;
    Claim claim;
    if (!read_pixels(reader, path, &image, error) ||
        !read_claim(reader, path, &image, &claim, error)) {
        return false;
    }
    if (preset) {
        claim = claim_of_preset(preset, path);
    }
    if (claim.encoding) {
        *table = table_as_claimed(&image.image, &claim);
        if (!resembles_its_convention(table)) {
            notes_add(reader->notes,
                      "%s: its pixels are far from what %s says, so these figures may mislead; run "
                      "splitsum inspect on it",
                      path, preset ? "the preset" : "its recipe");
        }
        return true;
    }
    Inspection inspection;
    if (!inspect_image(&image, NULL, reader->compute, reader->arena, &inspection, error)) {
        return false;
    }
    if (!inspection.identified) {
        return FAIL_INPUT(error,
                          "%s: it has no recipe, and its pixels match no known convention; name "
                          "one with --preset",
                          path);
    }
    return inspection_table(&inspection, &image, reader->arena, table, error);
}
