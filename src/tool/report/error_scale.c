#include "tool/report/error_scale.h"

#include <math.h>

const Color BAND_COLORS[SCALE_BANDS] = {
    {12, 40, 92},    {22, 72, 142},   {38, 108, 180},  {76, 146, 206},  {126, 180, 224},
    {174, 209, 237}, {214, 231, 245}, {247, 246, 243}, {253, 230, 200}, {252, 203, 148},
    {247, 168, 96},  {232, 126, 52},  {202, 86, 26},   {156, 52, 18},   {102, 28, 14},
};

enum {
    LOWEST_TOP_STEP = -18, // 1e-6: a smaller error is float rounding.
    HIGHEST_TOP_STEP = 0,  // 1: a single outlier must not wash out every map.
};

// 1, 2, 5, 10 for 0, 1, 2, 3, and so on in both directions.
static double step_value(int step)
{
    int decade = (int)floor(step / 3.0);
    double power = 1;
    for (int i = 0; i < max_int(decade, -decade); i++) {
        power *= 10;
    }
    int within = step - 3 * decade;
    double mantissa = within == 0 ? 1 : within == 1 ? 2 : 5;
    return decade < 0 ? mantissa / power : mantissa * power;
}

ErrorScale error_scale_for(const ScoreSet *set)
{
    int top = LOWEST_TOP_STEP;
    for (int i = 0; i < set->count; i++) {
        const Score *score = &set->scores[i];
        while (score_has_maps(score) && top < HIGHEST_TOP_STEP &&
               step_value(top) < score->pooled.max) {
            top++;
        }
    }
    ErrorScale scale;
    for (int i = 0; i < SCALE_STEPS; i++) {
        scale.steps[i] = step_value(top - (SCALE_STEPS - 1) + i);
    }
    return scale;
}

int error_scale_band(const ErrorScale *scale, double error)
{
    int passed = 0;
    while (passed < SCALE_STEPS - 1 && fabs(error) > scale->steps[passed]) {
        passed++;
    }
    return SCALE_BANDS / 2 + (error < 0 ? -passed : passed);
}

bool score_has_maps(const Score *score)
{
    return score == score_judged(score);
}
