// A file without a header is read in each layout that its size allows.
#include <math.h>

#include "inspect/inspect.h"
#include "inspect/survey.h"

#define REPETITION 2.0 // Added to a score: two texels read as one still look like a table.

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
    return best->score + (repeats_a_channel(&best->reading.convention) ? REPETITION : 0);
}

// The survey's best score, or infinity where nothing in the layout resembles a table.
static bool score_layout(Bytes file, const RawLayout *layout, Isa isa, double *score, Error *error)
{
    Arena scratch = {0};
    DecodedImage image;
    Ranking orientations;
    bool surveyed = image_decode(file, &(DecodeOptions){.raw = layout}, &scratch, &image, error);
    if (surveyed) {
        Storage storage = storage_of(&image);
        surveyed = survey_orientations(&storage, SURVEY_QUICK, isa, &orientations, error);
    }
    *score = surveyed && orientations.count > 0 ? score_of(&orientations.trials[0]) : HUGE_VAL;
    arena_free(&scratch);
    return surveyed;
}

bool inspect_decode_raw(Bytes file, const Compute *compute, Arena *arena, DecodedImage *image,
                        Error *error)
{
    RawLayout layouts[MAX_RAW_LAYOUTS];
    int count = raw_plausible_layouts(file.size, layouts);
    const RawLayout *best = NULL;
    double best_score = HUGE_VAL;
    for (int i = 0; i < count; i++) {
        if (layouts[i].width > MAX_TABLE_SIZE) {
            continue;
        }
        double score;
        if (!score_layout(file, &layouts[i], compute->isa, &score, error)) {
            return false;
        }
        if (!best || score < best_score) {
            best = &layouts[i];
            best_score = score;
        }
    }
    if (!best) {
        return FAIL_INPUT(error,
                          "%zu bytes without a header make no square, 2:1 or 4:1 table of up to %d "
                          "texels a side; check that it is not truncated, or convert it to EXR",
                          file.size, MAX_TABLE_SIZE);
    }
    return image_decode(file, &(DecodeOptions){.raw = best}, arena, image, error);
}
