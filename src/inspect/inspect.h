// What is this table, and what is wrong with it? Told from the pixels alone.
#pragma once

#include "image/decode.h"
#include "inspect/reading.h"

enum {
    MAX_ALTERNATIVES = 8,
    MAX_FINDINGS = 16,
};

// What a file's recipe says.
typedef struct {
    Layout layout;
    const Encoding *encoding;
} Claim;

typedef struct {
    const char *id;
    const char *text;
    const char *remedy;
} Finding;

typedef struct {
    ImageInfo info;
    bool identified;
    Reading reading; // Only where it is identified.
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
void inspection_write_json(const Inspection *inspection, const char *name, Buffer *out);
