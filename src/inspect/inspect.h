// What is this table, and what is wrong with it? Told from the pixels alone.
#pragma once

#include "engine/preset.h"
#include "inspect/claim.h"
#include "inspect/identify.h"
#include "inspect/measure.h"

enum {
    MAX_FINDINGS = 24,
    MAX_MATCHING_PRESETS = 16,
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
} ReplacementLut;

typedef struct {
    ImageInfo info;
    bool identified;
    bool has_recipes_error; // It is off by what its recipe's method is off.

    // These only where it is identified.
    Identity identity;
    Measurement measurement;
    int preset_count;
    const Preset *presets[MAX_MATCHING_PRESETS];
    ReplacementLut replacement;

    int finding_count;
    Finding findings[MAX_FINDINGS];
} Inspection;

// `image` is decoded with DecodeOptions {0}, and `claim` is NULL without a recipe. An image that
// matches nothing is no error: `identified` is false. The findings' words are put in the arena.
bool inspect_image(const DecodedImage *image, const Claim *claim, const Compute *compute,
                   Arena *arena, Inspection *inspection, Error *error);

// Decodes a file without a header, in the size and type that make it look most like a table.
bool inspect_decode_raw(Bytes file, const Compute *compute, Arena *arena, DecodedImage *image,
                        Error *error);

// An identified image's linear values, under the convention that its baker meant: shifted rows and
// a wrong visibility term remain as errors. A channel that is not recognised becomes `zero`.
bool inspection_table(const Inspection *inspection, const DecodedImage *image, Arena *arena,
                      Table *table, Error *error);

// `name` is the file's name as the user gave it. The replacement is named after it.
void inspection_write_text(const Inspection *inspection, const char *name, Buffer *out);

// The members of an open object.
void inspection_write_json(const Inspection *inspection, const char *name, JsonWriter *json);
