// Chooses a BC6H block's mode, endpoints and indices.
//
// A block has one or two regions, and each region's texels lie on a line between two endpoints.
// The line runs through the halves' bits, which are nearly logarithms, so least squares there
// minimises the relative error.
#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>

#include "formats/image/bc6h.h"
#include "support/base/half.h"

enum {
    ALL_TEXELS = 0xffff,
    GOOD_ENOUGH = 48 * 6 * 6, // A squared error of about 0.2% a value, which one region may keep.
};

typedef struct {
    float rgb[BLOCK_TEXELS][3];     // On the endpoints' scale of 16 bits.
    float importance[BLOCK_TEXELS]; // Weighs each one's squared error. Their mean is 1.
} Texels;

typedef struct {
    int regions, partition;
    float ends[4][3]; // Two for each region.
} Lines;

typedef struct {
    Bc6hBlock block;
    float error;
} Best;

// Weighted sums over texels, less the block's first: 1, then r, g, b, then rr, gg, bb, rg, gb, br.
typedef struct {
    float sums[12];
} Moments;

static float within(float value, float low, float high)
{
    return value < low ? low : value > high ? high : value;
}

static float dot(const float a[3], const float b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static Moments sum_moments(const Moments each[BLOCK_TEXELS], unsigned mask)
{
    Moments total = {{0}};
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        if (mask >> i & 1) {
            for (int k = 0; k < 12; k++) {
                total.sums[k] += each[i].sums[k];
            }
        }
    }
    return total;
}

// Finds the principal axis by power iteration. Returns an estimate of the squared error: what lies
// off the axis, and what eight steps along it leave.
static float principal_axis(const Moments *moments, int iterations, float axis[3])
{
    const float *s = moments->sums;
    float covariance[3][3];
    int widest = 0;
    for (int c = 0; c < 3; c++) {
        int next = (c + 1) % 3;
        covariance[c][c] = s[4 + c] - s[1 + c] * s[1 + c] / s[0];
        covariance[c][next] = covariance[next][c] = s[7 + c] - s[1 + c] * s[1 + next] / s[0];
        widest = covariance[c][c] > covariance[widest][widest] ? c : widest;
    }
    float variance = 0;
    memcpy(axis, covariance[widest], sizeof covariance[0]);
    for (int i = 0; i < iterations; i++) {
        float scale = 1 / (sqrtf(dot(axis, axis)) + 1e-6f);
        float unit[3] = {axis[0] * scale, axis[1] * scale, axis[2] * scale};
        for (int c = 0; c < 3; c++) {
            axis[c] = dot(covariance[c], unit);
        }
        variance = dot(axis, unit);
    }
    return covariance[0][0] + covariance[1][1] + covariance[2][2] - 0.985f * variance;
}

static void fit_line(const Texels *texels, const Moments *each, unsigned mask, float (*ends)[3])
{
    Moments moments = sum_moments(each, mask);
    float axis[3], mean[3], low = 0, high = 0;
    principal_axis(&moments, 3, axis);
    float scale = 1 / (sqrtf(dot(axis, axis)) + 1e-6f);
    for (int c = 0; c < 3; c++) {
        axis[c] *= scale;
        mean[c] = texels->rgb[0][c] + moments.sums[1 + c] / moments.sums[0];
    }
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        float along = mask >> i & 1 ? dot(texels->rgb[i], axis) - dot(mean, axis) : 0;
        low = along < low ? along : low;
        high = along > high ? along : high;
    }
    for (int c = 0; c < 3; c++) {
        ends[0][c] = mean[c] + low * axis[c];
        ends[1][c] = mean[c] + high * axis[c];
    }
}

// Turns each line so that its anchor lies in its first half. False if the mode cannot hold them.
static bool quantise(const Texels *texels, const Lines *lines, Bc6hBlock *block)
{
    const Bc6hMode *mode = block->mode;
    for (int e = 0; e < 2 * lines->regions; e += 2) {
        const float *anchor = texels->rgb[anchor_of(lines->regions, lines->partition, e / 2)];
        const float *a = lines->ends[e], *b = lines->ends[e + 1];
        float past_middle = 0;
        for (int c = 0; c < 3; c++) {
            past_middle += (2 * anchor[c] - a[c] - b[c]) * (b[c] - a[c]);
        }
        for (int k = 0; k < 6; k++) {
            int end = e + k / 3, c = k % 3;
            float value = lines->ends[end ^ (past_middle > 0)][c];
            block->ends[end][c] = (int)within(value, 0, 0xffff) >> (16 - mode->bits);
            int delta = block->ends[end][c] - block->ends[0][c];
            int reach = (1 << mode->delta_bits[c]) / 2;
            if (reach > 0 && (delta < -reach || delta >= reach)) {
                return false;
            }
        }
    }
    return true;
}

// Returns the squared error.
static float choose_indices(const Texels *texels, Bc6hBlock *block)
{
    const Bc6hMode *mode = block->mode;
    int index_bits = bc6h_index_bits(mode->regions), last = (1 << index_bits) - 1;
    float error = 0;
    for (int region = 0; region < mode->regions; region++) {
        int a[3], b[3];
        float start[3], span[3];
        for (int c = 0; c < 3; c++) {
            a[c] = bc6h_unquantise(block->ends[region ? 2 : 0][c], mode->bits);
            b[c] = bc6h_unquantise(block->ends[region ? 3 : 1][c], mode->bits);
            start[c] = (float)a[c];
            span[c] = (float)(b[c] - a[c]);
        }
        int anchor = anchor_of(mode->regions, block->partition, region);
        float scale = (float)last / (dot(span, span) + 1e-6f);
        for (int i = 0; i < BLOCK_TEXELS; i++) {
            if (region_of(mode->regions, block->partition, i) != region) {
                continue;
            }
            const float *rgb = texels->rgb[i];
            float offset[3] = {rgb[0] - start[0], rgb[1] - start[1], rgb[2] - start[2]};
            int highest = i == anchor ? last / 2 : last;
            int index = (int)within(dot(offset, span) * scale + 0.5f, 0, (float)highest);
            int weight = weight_of(index, index_bits);
            block->indices[i] = index;
            for (int c = 0; c < 3; c++) {
                float difference = (float)interpolate(a[c], b[c], weight) - rgb[c];
                error += texels->importance[i] * difference * difference;
            }
        }
    }
    return error;
}

// The endpoints of least squared error, for the block's indices.
static void refit(const Texels *texels, const Bc6hBlock *block, Lines *lines)
{
    int index_bits = bc6h_index_bits(lines->regions);
    for (int region = 0; region < lines->regions; region++) {
        double n = 0, t = 0, tt = 0, v[3] = {0}, tv[3] = {0};
        for (int i = 0; i < BLOCK_TEXELS; i++) {
            if (region_of(lines->regions, lines->partition, i) == region) {
                double weight = weight_of(block->indices[i], index_bits) / 64.0;
                double importance = (double)texels->importance[i];
                n += importance;
                t += importance * weight;
                tt += importance * weight * weight;
                for (int c = 0; c < 3; c++) {
                    v[c] += importance * (double)texels->rgb[i][c];
                    tv[c] += importance * weight * (double)texels->rgb[i][c];
                }
            }
        }
        double determinant = n * tt - t * t;
        for (int c = 0; c < 3; c++) {
            double slope = determinant > 1e-9 ? (n * tv[c] - t * v[c]) / determinant : 0;
            double start = (v[c] - slope * t) / n;
            lines->ends[region ? 2 : 0][c] = (float)start;
            lines->ends[region ? 3 : 1][c] = (float)(start + slope);
        }
    }
}

// Tries the finest mode that holds the lines, as they are and refitted. The coarsest holds any.
static void try_lines(const Texels *texels, Lines lines, Best *best)
{
    for (int pass = 0; pass < 3; pass++) {
        Bc6hBlock block = {.mode = BC6H_MODES, .partition = lines.partition};
        while (block.mode->regions != lines.regions || !quantise(texels, &lines, &block)) {
            block.mode++;
        }
        float error = choose_indices(texels, &block);
        if (error < best->error) {
            *best = (Best){block, error};
        } else if (pass > 0) {
            return;
        }
        refit(texels, &block, &lines);
    }
}

static void try_two_regions(const Texels *texels, const Moments *each, Best *best)
{
    Moments all = sum_moments(each, ALL_TEXELS);
    float estimates[BC6H_PARTITIONS], axis[3];
    for (int p = 0; p < BC6H_PARTITIONS; p++) {
        Moments second = sum_moments(each, TWO_REGIONS[p].regions), first = all;
        for (int k = 0; k < 12; k++) {
            first.sums[k] -= second.sums[k];
        }
        estimates[p] = principal_axis(&first, 1, axis);
        estimates[p] += principal_axis(&second, 1, axis);
    }
    for (int attempt = 0; attempt < 3; attempt++) {
        Lines lines = {.regions = 2};
        for (int p = 1; p < BC6H_PARTITIONS; p++) {
            lines.partition = estimates[p] < estimates[lines.partition] ? p : lines.partition;
        }
        estimates[lines.partition] = FLT_MAX;
        unsigned second = TWO_REGIONS[lines.partition].regions;
        fit_line(texels, each, ALL_TEXELS ^ second, &lines.ends[0]);
        fit_line(texels, each, second, &lines.ends[2]);
        try_lines(texels, lines, best);
    }
}

// A texel far above its block's mean, such as a sun, holds most of the block's light, so its error
// counts for more. Over eleven HDRIs at sizes 32 to 256, that cuts the error in a level's energy
// from 2.9% to 1.2%, and raises the mean relative error by a hundredth of itself.
static void weigh_texels(const BlockTexels *given, float importance[BLOCK_TEXELS])
{
    float light[BLOCK_TEXELS], mean = FLT_MIN, total = 0;
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        const uint16_t *rgb = given->halves[i];
        light[i] = half_to_float(rgb[0]) + half_to_float(rgb[1]) + half_to_float(rgb[2]);
        mean += light[i] / BLOCK_TEXELS;
    }
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        float excess = fmaxf(light[i] / mean - 1, 0);
        importance[i] = 1 + excess * excess;
        total += importance[i];
    }
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        importance[i] *= BLOCK_TEXELS / total;
    }
}

void bc6h_encode(const BlockTexels *given, uint8_t block[BC6H_BYTES])
{
    Texels texels;
    weigh_texels(given, texels.importance);
    Moments each[BLOCK_TEXELS];
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        float d[3];
        for (int c = 0; c < 3; c++) {
            int scaled = (given->halves[i][c] * 64 + 30) / 31; // The least that gives this half.
            texels.rgb[i][c] = (float)scaled;
            d[c] = texels.rgb[i][c] - texels.rgb[0][c];
        }
        each[i] = (Moments){{1, d[0], d[1], d[2], d[0] * d[0], d[1] * d[1], d[2] * d[2],
                             d[0] * d[1], d[1] * d[2], d[2] * d[0]}};
        for (int k = 0; k < 12; k++) {
            each[i].sums[k] *= texels.importance[i];
        }
    }
    Best best = {{.mode = BC6H_MODES}, FLT_MAX};
    Lines line = {.regions = 1};
    fit_line(&texels, each, ALL_TEXELS, line.ends);
    try_lines(&texels, line, &best);
    if (best.error > GOOD_ENOUGH) {
        try_two_regions(&texels, each, &best);
    }
    bc6h_pack(&best.block, block);
}
