// Guesses the layout of a headerless file by scoring each one that its size allows.
#include <math.h>

#include "tool/inspect/coarse_search.h"
#include "tool/inspect/inspect.h"
#include "tool/inspect/predict.h"

// Two texels read as one still look like a table, so a layout that repeats a channel gets this
// penalty.
#define REPETITION_PENALTY 2.0

// Misread bytes are often tiny numbers, which resemble b or f82. Only a and e are large everywhere.
#define DIMNESS_PENALTY 1.5

// A first pass tries only a, b and e. If its best score is clear, the slower channels are tried
// only in the layouts that come within the margin.
#define CLEAR_SCORE (-1.0)
#define RIVAL_MARGIN 1.0

// As in a, b, a, b.
static bool repeats_a_channel(const Convention *convention)
{
    for (int slot = 0; slot < convention->channel_count; slot++) {
        for (int earlier = 0; convention->channels[slot] && earlier < slot; earlier++) {
            if (convention->channels[earlier] == convention->channels[slot]) {
                return true;
            }
        }
    }
    return false;
}

static double score_of(const Trial *best)
{
    const Convention *convention = &best->hypothesis.convention;
    return best->score + (repeats_a_channel(convention) ? REPETITION_PENALTY : 0) +
           (convention_channels(convention) & LARGE_CHANNELS ? 0 : DIMNESS_PENALTY);
}

// The coarse search's best score, or infinity if nothing resembles a table.
static bool score_layout(const Headerless *file, const RawLayout *layout, SearchDepth depth,
                         Isa isa, double *score, Error *error)
{
    Arena scratch = {0};
    DecodedImage image;
    Ranking orientations;
    bool ok = headerless_decode(file, layout, &scratch, &image, error);
    if (ok) {
        Storage storage = storage_of(&image);
        ok = coarse_search(&storage, depth, isa, &orientations, error);
    }
    *score = ok && orientations.count > 0 ? score_of(&orientations.trials[0]) : HUGE_VAL;
    arena_free(&scratch);
    return ok;
}

static bool refuse_size(const Headerless *file, Error *error)
{
    bool is_text = file->word_size > 0;
    return FAIL_INPUT(error,
                      "it is in no known image format, and its %zu %s make no square, 2:1 or 4:1 "
                      "table of up to %d texels a side; check that it is not truncated, or convert "
                      "it to EXR",
                      file->texels.size / (is_text ? file->word_size : 1),
                      is_text ? "numbers" : "bytes", MAX_TABLE_SIZE);
}

bool inspect_decode_raw(const Headerless *file, const Compute *compute, Arena *arena,
                        DecodedImage *image, Error *error)
{
    RawLayout layouts[MAX_RAW_LAYOUTS];
    int count = headerless_layouts(file, MAX_TABLE_SIZE, layouts);
    double scores[MAX_RAW_LAYOUTS] = {0};
    double limit = HUGE_VAL;
    int best = 0;
    for (int pass = 0, rivals = count; pass < 2 && rivals > 1; pass++) {
        SearchDepth depth = pass == 0 ? SEARCH_SPLIT_SUM : SEARCH_QUICK;
        best = 0;
        for (int i = 0; i < count; i++) {
            if (scores[i] <= limit &&
                !score_layout(file, &layouts[i], depth, compute->isa, &scores[i], error)) {
                return false;
            }
            best = scores[i] < scores[best] ? i : best;
        }
        limit = scores[best] < CLEAR_SCORE ? scores[best] + RIVAL_MARGIN : HUGE_VAL;
        rivals = 0;
        for (int i = 0; i < count; i++) {
            rivals += scores[i] <= limit;
        }
    }
    return count > 0 ? headerless_decode(file, &layouts[best], arena, image, error)
                     : refuse_size(file, error);
}
