#include "formats/image/tone_curve.h"

#include <math.h>

#include "formats/image/encoding.h"
#include "support/base/portable_math.h"

static double linear(const ToneCurve *tone, double color)
{
    (void)tone;
    return color;
}

static double srgb(const ToneCurve *tone, double color)
{
    (void)tone;
    return srgb_to_linear(color);
}

static double power(const ToneCurve *tone, double color)
{
    return color > 0 ? portable_pow(color, tone->gamma) : color;
}

static double sampled(const ToneCurve *tone, double color)
{
    double position = color > 0 ? fmin(color, 1) * (TONE_SAMPLES - 1) : 0;
    int i = min_int((int)position, TONE_SAMPLES - 2);
    return mix((double)tone->samples[i], (double)tone->samples[i + 1], position - i);
}

// The inverse of the camera's curve in ITU-R BT.709.
static double rec709(const ToneCurve *tone, double color)
{
    (void)tone;
    return color < 0.081 ? color / 4.5 : portable_pow((color + 0.099) / 1.099, 1 / 0.45);
}

// This and the next are from ITU-R BT.2100, scaled so that the diffuse white of BT.2408 is 1.
static double pq(const ToneCurve *tone, double color)
{
    (void)tone;
    double root = portable_pow(clamp(color, 0, 1), 32 / 2523.0);
    double ratio = fmax(root - 107 / 128.0, 0) / (2413 / 128.0 - 2392 / 128.0 * root);
    return portable_pow(ratio, 8192 / 1305.0) * (10000 / 203.0);
}

static double hlg(const ToneCurve *tone, double color)
{
    (void)tone;
    double light = color <= 0.5
                       ? color * color / 3
                       : (portable_exp((color - 0.55991073) / 0.17883277) + 0.28466892) / 12;
    return light / 0.26496256; // The light at 0.75.
}

static double rgbe_factor(const ToneCurve *tone, double alpha)
{
    (void)tone;
    return alpha > 0 ? ldexp(255 / 256.0, (int)(fmin(alpha, 1) * 255 + 0.5) - 128) : 0;
}

static double rgbm_factor(const ToneCurve *tone, double alpha)
{
    return alpha * tone->range;
}

static double squared(const ToneCurve *tone, double color)
{
    (void)tone;
    return square(color);
}

static double rgbm_squared_factor(const ToneCurve *tone, double alpha)
{
    return square(alpha * tone->range);
}

static double rgbd_curve(const ToneCurve *tone, double color)
{
    (void)tone;
    return encoding_of(ENCODING_RGBD)->curve(color);
}

static double rgbd_factor(const ToneCurve *tone, double alpha)
{
    (void)tone;
    return alpha > 0 ? 1 / alpha : 0;
}

static const ToneKind KINDS[] = {
    {{"linear", "the values as they are"}, TONE_LINEAR, .curve = linear},
    {{"srgb", "the sRGB curve"}, TONE_SRGB, .curve = srgb},
    {{"rec709", "the camera curve of Rec.709"}, TONE_REC709, .curve = rec709},
    {{"pq", "Rec.2100's PQ, with 203 cd/m2 as 1"}, TONE_PQ, .curve = pq},
    {{"hlg", "Rec.2100's HLG, with a signal of 0.75 as 1"}, TONE_HLG, .curve = hlg},
    {{"rgbe", "alpha is Radiance's exponent"}, TONE_RGBE, .curve = linear, .factor = rgbe_factor},
    {{"rgbm", "rgb * alpha * range"},
     TONE_RGBM,
     .curve = linear,
     .factor = rgbm_factor,
     .has_range = true},
    {{"rgbm_squared", "(rgb * alpha * range)^2, as in Filament and PlayCanvas"},
     TONE_RGBM_SQUARED,
     .curve = squared,
     .factor = rgbm_squared_factor,
     .has_range = true},
    {{"rgbd", "Babylon.js's rgb^2.2 / alpha"},
     TONE_RGBD,
     .curve = rgbd_curve,
     .factor = rgbd_factor},

    {{"gamma", "a power"}, TONE_GAMMA, .curve = power},
    {{"sampled", "the curve of its ICC profile"}, TONE_SAMPLED, .curve = sampled},
};

const Catalog TONE_CURVES = {"source encoding", KINDS, TONE_NAMED_COUNT, sizeof KINDS[0]};

ToneCurve tone_curve_of(ToneId id)
{
    return (ToneCurve){&KINDS[id], .range = DEFAULT_RGBM_RANGE};
}

ToneCurve tone_curve_of_gamma(double gamma)
{
    return (ToneCurve){&KINDS[gamma == 1 ? TONE_LINEAR : TONE_GAMMA], .gamma = gamma};
}

bool tone_curve_tabulate(const ToneCurve *tone, const PixelType *type, Arena *arena,
                         ToneTable *table, Error *error)
{
    const ToneKind *kind = tone->kind;
    *table = (ToneTable){.tone = kind->id == TONE_LINEAR ? NULL : tone};
    if (!table->tone || !type->is_unorm) {
        return true;
    }
    int last = table->last_code = type->id == TYPE_U8 ? UINT8_MAX : UINT16_MAX;
    table->curve = arena_alloc(arena, (size_t)last + 1, 2 * sizeof(float), error);
    if (!table->curve) {
        return false;
    }
    table->factor = table->curve + last + 1;
    for (int code = 0; code <= last; code++) {
        table->curve[code] = (float)kind->curve(tone, (double)code / last);
        table->factor[code] = kind->factor ? (float)kind->factor(tone, (double)code / last) : 1;
    }
    return true;
}

static void apply_to_floats(const ToneCurve *tone, float *pixel, int colors, float alpha)
{
    const ToneKind *kind = tone->kind;
    double factor = kind->factor ? kind->factor(tone, (double)alpha) : 1;
    for (int c = 0; c < colors; c++) {
        pixel[c] = (float)(kind->curve(tone, (double)pixel[c]) * factor);
    }
}

void tone_curve_apply(const ToneTable *table, float *pixels, int count, int channels, int colors)
{
    float last = (float)table->last_code;
    for (float *pixel = pixels; table->tone && count-- > 0; pixel += channels) {
        float alpha = channels > colors ? pixel[colors] : 1;
        if (table->last_code == 0) {
            apply_to_floats(table->tone, pixel, colors, alpha);
            continue;
        }
        float factor = table->factor[(int)(alpha * last + 0.5f)];
        for (int c = 0; c < colors; c++) {
            pixel[c] = table->curve[(int)(pixel[c] * last + 0.5f)] * factor;
        }
    }
}
