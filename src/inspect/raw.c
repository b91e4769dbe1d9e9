// A file without a header is read in each layout that its size allows.
#include <math.h>

#include "inspect/inspect.h"
#include "inspect/survey.h"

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
    *score = surveyed && orientations.count > 0 ? orientations.trials[0].score : HUGE_VAL;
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
                          "%zu bytes without a header make no square or 4:1 table of up to %d "
                          "texels a side; convert it to EXR, KTX2, DDS or PNG",
                          file.size, MAX_TABLE_SIZE);
    }
    return image_decode(file, &(DecodeOptions){.raw = best}, arena, image, error);
}
