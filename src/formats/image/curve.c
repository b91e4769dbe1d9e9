#include "formats/image/curve.h"

#include <math.h>

#include "support/base/common.h"

enum {
    ALPHA_SPREAD = 32
};

static float larger(float a, float b)
{
    return a > b ? a : b;
}

// Whether `code` is nearer to the value than the code before it is.
static bool reaches(const float *curve, int code, float value)
{
    return curve[code - 1] + curve[code] < 2 * value;
}

// The code whose decoded value is nearest. Rounding the encoded value does not always give it.
static int nearest_code(const CurveRow *row, float value)
{
    int code = 0;
    for (int step = (row->last_code + 1) / 2; step > 0; step /= 2) {
        code += reaches(row->curve, code + step, value) ? step : 0;
    }
    return code;
}

float quantise_on_curve(CurveRow row)
{
    float worst = 0;
    for (float *texel = row.texels; row.count-- > 0; texel += row.channels) {
        for (int c = 0; c < min_int(row.channels, 3); c++) {
            int code = nearest_code(&row, texel[c]);
            worst = larger(worst, fabsf(row.curve[code] - texel[c]));
            texel[c] = (float)code / (float)row.last_code;
        }
    }
    return worst;
}

// The largest alpha that keeps the colours within 1 gives the finest steps. Each slightly smaller
// one shifts the steps, so the best of a few rounds about twice as closely. They stay within 1/32
// of the largest: then filtering neighbours before decoding them adds under 1e-4 of the value.
static float quantise_rgbd_texel(const CurveRow *row, float texel[4])
{
    const float values[3] = {texel[0], texel[1], texel[2]};
    int largest = (int)(255 / larger(larger(values[0], values[1]), larger(values[2], 1)));
    int codes[3];
    for (int c = 0; c < 3; c++) {
        codes[c] = nearest_code(row, values[c] * ((float)largest / 255));
    }
    float least_error = INFINITY;
    for (int alpha_code = largest; alpha_code >= largest - largest / ALPHA_SPREAD; alpha_code--) {
        float alpha = (float)alpha_code / 255;
        float error = 0;
        for (int c = 0; c < 3; c++) {
            while (codes[c] > 0 && !reaches(row->curve, codes[c], values[c] * alpha)) {
                codes[c]--;
            }
            error = larger(error, fabsf(row->curve[codes[c]] / alpha - values[c]));
        }
        if (error < least_error) {
            least_error = error;
            for (int c = 0; c < 3; c++) {
                texel[c] = (float)codes[c] / 255;
            }
            texel[3] = alpha;
        }
    }
    return least_error;
}

float quantise_rgbd(CurveRow row)
{
    float worst = 0;
    for (float *texel = row.texels; row.count-- > 0; texel += row.channels) {
        worst = larger(worst, quantise_rgbd_texel(&row, texel));
    }
    return worst;
}
