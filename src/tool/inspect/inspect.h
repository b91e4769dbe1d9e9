// Identifies a table's convention from its pixels, and lists what is wrong with it.
#pragma once

#include "formats/image/headerless.h"
#include "tool/inspect/identify.h"
#include "tool/inspect/lut_recipe.h"
#include "tool/inspect/measure.h"
#include "tool/presets/preset.h"

enum {
    MAX_FINDINGS = 24,
    MAX_MATCHING_PRESETS = 16,
    MAX_CHANGES = 12,
    LONGEST_CHANGE = 200,
};

typedef struct {
    const char *id;
    const char *text;
    const char *remedy;
} Finding;

// A correct table in the same layout.
typedef struct {
    Layout layout;
    const Format *format;
    const PixelType *type;
    const Encoding *encoding;

    // What the shader that reads the old file, or its loader, must change or will lose.
    int change_count;
    char changes[MAX_CHANGES][LONGEST_CHANGE];
} ReplacementLut;

typedef struct {
    ImageInfo info;
    bool is_searched; // False if the recipe names a kind of table that the search does not know.
    bool identified;
    bool has_nearest; // Nothing matches, but `match` and `measurement` describe what comes near.
    bool has_recipes_error; // The recipe's sampling method reproduces the table's error.

    Match match;
    Measurement measurement;

    // These are set only if `identified`.
    int preset_count;
    const Preset *presets[MAX_MATCHING_PRESETS];
    ReplacementLut replacement;

    int finding_count;
    Finding findings[MAX_FINDINGS];
} Inspection;

// `image` is decoded with DecodeOptions {0}, and `recipe` may be NULL. An image that matches
// nothing is not an error: `identified` is false. The findings' texts are allocated in the arena.
bool inspect_image(const DecodedImage *image, const LutRecipe *recipe, const Compute *compute,
                   Arena *arena, Inspection *inspection, Error *error);

// The match's error, as measurement_pooled gives it.
ErrorSum inspection_error(const Inspection *inspection);

// Decodes a file without a header, in the size and type that make it look most like a table.
bool inspect_decode_raw(const Headerless *file, const Compute *compute, Arena *arena,
                        DecodedImage *image, Error *error);

// `name` is the file's name as the user gave it. The replacement is named after it.
void inspection_write_text(const Inspection *inspection, const char *name, Buffer *out);

// Writes members into a JSON object that the caller has opened.
void inspection_write_json(const Inspection *inspection, const char *name, JsonWriter *json);
