// The lobes p and q both integrate to 1, so with the residual d = 1 - q / p,
//
//   the integral of |p - q| = the mean over p of |d| + d
//
// Gauss-Newton needs a smooth cost, so |d| becomes sqrt(d^2 + rounding^2). The cosine's own clamp
// is rounded in the same way: each light that crossed its edge would leave a small local minimum,
// and neighbouring texels would settle in different ones.
#define REAL_IS_VFLOAT

#include "core/integrate/ltc_kernel.h"

#include "core/brdf/ltc.h"

#define ROUNDING_SQUARED (0.02f * 0.02f) // A rounding of 0.05 adds 1% to the mean distance.

enum {
    SUM_COUNT = 1 + LTC_ENTRIES + LTC_ENTRIES * (LTC_ENTRIES + 1) / 2
};

typedef struct {
    vfloat value;
    vfloat slopes[LTC_ENTRIES];
} Ratio;

// q / p, and its derivatives with respect to the entries.
static inline Ratio ratio_at(Ltc w, LtcVector l, vfloat inverse_density)
{
    LtcVector moved = ltc_transform(w, l);
    vfloat length_squared = ltc_length_squared(moved);
    vfloat inverse = 1.0f / length_squared;
    vfloat size_squared = moved.z * moved.z + ROUNDING_SQUARED * length_squared;
    vfloat inverse_size = v_inverse_sqrt(size_squared);
    vfloat per_z = ltc_times_pi(w, inverse_density, inverse);
    vfloat ratio = per_z * (0.5f * (moved.z + size_squared * inverse_size));

    vfloat by_length = 0.5f * ROUNDING_SQUARED * per_z * inverse_size - 4.0f * ratio * inverse;
    vfloat by_x = by_length * moved.x;
    vfloat by_z = by_length * moved.z + ratio * inverse_size;
    vfloat by_determinant = ratio * (1.0f / ltc_determinant(w));
    return (Ratio){ratio,
                   {by_x * l.x + by_determinant * w.m22, by_z * l.x - by_determinant * w.m02,
                    by_x * l.z - by_determinant * w.m20, by_z * l.z + by_determinant * w.m00}};
}

static inline void add_lights(const LtcSamples *samples, int first, Ltc w, vfloat *sums)
{
    LtcVector l = {v_load(&samples->x[first]), v_load(&samples->y[first]),
                   v_load(&samples->z[first])};
    Ratio ratio = ratio_at(w, l, v_load(&samples->inverse_density[first]));
    vfloat weight = v_load(&samples->weight[first]);

    vfloat d = 1.0f - ratio.value;
    vfloat size_squared = d * d + ROUNDING_SQUARED;
    vfloat inverse_size = v_inverse_sqrt(size_squared);
    vfloat slope = weight * (-1.0f - d * inverse_size);
    vfloat bend = weight * inverse_size * (ROUNDING_SQUARED * inverse_size * inverse_size);

    *sums++ += weight * (size_squared * inverse_size + d);
    for (int i = 0; i < LTC_ENTRIES; i++) {
        *sums++ += slope * ratio.slopes[i];
        for (int j = 0; j <= i; j++) {
            *sums++ += (bend * ratio.slopes[i]) * ratio.slopes[j];
        }
    }
}

static double total(const float partial_sums[MAX_LANES])
{
    double sum = 0;
    for (int lane = 0; lane < MAX_LANES; lane++) {
        sum += (double)partial_sums[lane];
    }
    return sum;
}

// Here the lanes hold lights of one texel. There are MAX_LANES partial sums at any vector width, so
// the order of additions is the same.
LtcCost KERNEL(sum_ltc_cost)(const LtcSamples *samples, const double entries[LTC_ENTRIES])
{
    Ltc w = {v_splat((float)entries[0]), v_splat((float)entries[1]), v_splat((float)entries[2]),
             v_splat((float)entries[3])};
    float partial_sums[SUM_COUNT][MAX_LANES];
    for (int lane = 0; lane < MAX_LANES; lane += LANES) {
        vfloat sums[SUM_COUNT];
        for (int k = 0; k < SUM_COUNT; k++) {
            sums[k] = v_splat(0.0f);
        }
        for (int first = lane; first < samples->count; first += MAX_LANES) {
            add_lights(samples, first, w, sums);
        }
        for (int k = 0; k < SUM_COUNT; k++) {
            v_store(&partial_sums[k][lane], sums[k]);
        }
    }

    LtcCost cost = {.value = total(partial_sums[0])};
    for (int i = 0, k = 1; i < LTC_ENTRIES; i++) {
        cost.gradient[i] = total(partial_sums[k++]);
        for (int j = 0; j <= i; j++) {
            cost.curvature[i][j] = total(partial_sums[k++]);
        }
    }
    return cost;
}
