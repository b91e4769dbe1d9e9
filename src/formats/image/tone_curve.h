// The transfer from a picture's stored values to linear light: curve(colour) * factor(alpha).
#pragma once

#include "formats/image/pixel_type.h"
#include "support/base/arena.h"

enum {
    TONE_SAMPLES = 256,
    DEFAULT_RGBM_RANGE = 16,
};

typedef enum {
    TONE_LINEAR,
    TONE_SRGB,
    TONE_REC709,
    TONE_PQ,
    TONE_HLG,
    TONE_RGBE,
    TONE_RGBM,
    TONE_RGBM_SQUARED,
    TONE_RGBD,
    TONE_NAMED_COUNT, // The rest are known by their numbers.
    TONE_GAMMA = TONE_NAMED_COUNT,
    TONE_SAMPLED,
} ToneId;

typedef struct ToneCurve ToneCurve;

typedef struct {
    Entry entry;
    ToneId id;
    bool has_range;
    double (*curve)(const ToneCurve *tone, double color);
    double (*factor)(const ToneCurve *tone, double alpha); // NULL where alpha plays no part.
} ToneKind;

struct ToneCurve {
    const ToneKind *kind; // NULL where a file states none.
    double gamma;
    double range;
    float samples[TONE_SAMPLES]; // Evenly spaced from 0 to 1.
};

extern const Catalog TONE_CURVES; // The named kinds.

ToneCurve tone_curve_of(ToneId id);
ToneCurve tone_curve_of_gamma(double gamma);

// A tone curve, made ready for one pixel type.
typedef struct {
    const ToneCurve *tone; // NULL where there is nothing to do.
    int last_code;         // 0 for floats, which have no tables.
    float *curve, *factor;
} ToneTable;

bool tone_curve_tabulate(const ToneCurve *tone, const PixelType *type, Arena *arena,
                         ToneTable *table, Error *error);

// In place, for `count` pixels whose first `colors` values are followed by alpha, if by anything.
void tone_curve_apply(const ToneTable *table, float *pixels, int count, int channels, int colors);
