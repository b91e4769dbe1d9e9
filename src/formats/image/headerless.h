// Texels that come without a header: raw bytes, an array in source code, or a bare CSV grid. Their
// size and type must be guessed, by someone who knows what the picture should look like.
#pragma once

#include "formats/image/decode.h"

enum {
    MAX_RAW_LAYOUTS = 40
};

typedef struct {
    const Format *format; // bin, h or csv.
    Bytes texels;         // As a raw file would hold them. An array may hold a whole image file.
    size_t word_size;     // Of each number of a text; 0 for raw bytes.
    bool is_float;
    int line;           // Where an array starts,
    int rival_count;    // and how many others in its file are as long.
    int row_count;      // Of a grid; otherwise 0.
    RawLayout stated;   // By a comment of ours. Its type is NULL without one.
    const char *recipe; // Or NULL. Untrusted text from the file.
} Headerless;

// For a file that format_detect does not know. The result points into the file or the arena.
bool headerless_read(Bytes file, Arena *arena, Headerless *headerless, Error *error);

// The layouts that the texels could have: the stated one; or else those with a grid's rows, and
// the square, 2:1 and 4:1 ones. Returns how many.
int headerless_layouts(const Headerless *headerless, int longest_side,
                       RawLayout layouts[MAX_RAW_LAYOUTS]);

bool headerless_decode(const Headerless *headerless, const RawLayout *layout, Arena *arena,
                       DecodedImage *decoded, Error *error);

// For headerless.c. Each appends doubles to `numbers`, and sets its own members of `headerless`.
bool source_array_read(const char *text, Buffer *numbers, Headerless *headerless, Error *error);
bool csv_grid_read(const char *text, Buffer *numbers, Headerless *headerless, Error *error);
