// The formulas of lobe.h for kernels: the weight K, and how quickly it varies.
#pragma once

#include "core/environment/lobe.h"
#include "support/compute/vector.h"

// Lengthens GGX's reach by this many alphas, so that fewer nodes are opened within its peak.
#define PEAK_REACH 3.5f

// The least 1 / reach^2, for the curvature of the sphere. It counts where the lobe is wide.
#define MIN_INVERSE_REACH2 0.3f

// Charlie's ring falls by a factor of e over 1 / power. Its reach is this many times that.
#define RING_REACH 3.0f

// The same at the point of a wide ring, where the reach is about twice the distance to it.
#define CUSP_SCALE 0.5f

// A ring lies along the horizon, so that the errors of many nodes there add up.
#define RING_KINK_SCALE 1.5f

static inline vfloat squared_length(vfloat x, vfloat y, vfloat z)
{
    return x * x + y * y + z * z;
}

// x^power for x from 0 to 1 and a power of 0.5 or more, within 1e-3 where x < 0.001 and far better
// above. The fourth root brings x into the range of a series for the logarithm, and five squarings
// take a series for the exponential out of its own.
static inline vfloat v_power(vfloat x, float power)
{
    vfloat root = v_sqrt(v_sqrt(x));
    vfloat s = (root - 1.0f) / (root + 1.0f);
    vfloat s2 = s * s;
    vfloat atanh = s + s * s2 * (1.0f / 3 + s2 * (0.2f + s2 * (0.125f + s2 * 0.22f)));
    vfloat z = v_max(atanh * (power * (8.0f / 32)), v_splat(-1.0f));
    vfloat y = 1.0f + z * (1.0f + z * (0.5f + z * (1.0f / 6 + z * (1.0f / 24 + z * (1.0f / 120)))));
    for (int i = 0; i < 5; i++) {
        y *= y;
    }
    return y;
}

// `d2` is the squared chord. Callers pass `is_ring` as a constant, to keep it out of their loops.
static inline vfloat lobe_weight(LobeShape lobe, bool is_ring, vfloat d2)
{
    vfloat cosine2 = v_max(2.0f - d2, v_splat(0.0f));
    if (is_ring) {
        return cosine2 * lobe.scale * v_power(v_min(0.5f * d2, v_splat(1.0f)), lobe.power);
    }
    vfloat root = lobe.alpha + lobe.slope * d2;
    return cosine2 / (root * root);
}

// Over a region, K has a size, and a reach over which it changes by about that size. Its nth
// derivative is then about size / reach^n.
typedef struct {
    vfloat second, fourth, sixth;
    vfloat kink; // The jump of the first derivative at the horizon, times its depth in the region.
} Derivatives;

static inline void add_derivatives(Derivatives *sum, vfloat size, vfloat inverse_reach2)
{
    vfloat second = size * inverse_reach2;
    sum->second += second;
    sum->fourth += second * inverse_reach2;
    sum->sixth += second * inverse_reach2 * inverse_reach2;
}

// For the lights within `margin` of a point, given that point's least d^2 and least |n.l|.
static inline Derivatives lobe_derivatives(LobeShape lobe, vfloat d2, vfloat cosine, vfloat margin)
{
    const vfloat zero = v_splat(0.0f);
    vfloat gap2 = v_max(d2 - margin * margin, zero);
    vfloat depth = v_clamp(margin - cosine, zero, margin);
    Derivatives sum = {zero, zero, zero, zero};
    if (lobe.is_ring) {
        // The ring is steepest at the horizon. A wide one also comes to a point at n.
        vfloat height = v_clamp(cosine - margin, zero, v_splat(1.0f));
        float rate = (lobe.power + 2) / RING_REACH;
        vfloat size =
            lobe.scale * (height + 1 / (lobe.power + 1)) * v_power(1.0f - height, lobe.power);
        add_derivatives(&sum, size, v_splat(rate * rate + MIN_INVERSE_REACH2));
        gap2 = v_clamp(gap2, margin * margin, v_splat(2.0f));
        add_derivatives(&sum, lobe.scale * v_power(v_min(0.5f * gap2, v_splat(1.0f)), lobe.power),
                        CUSP_SCALE / gap2);
        sum.kink = RING_KINK_SCALE * lobe.scale * depth;
    } else {
        // The reach is the distance to K's complex poles.
        vfloat root = lobe.alpha + lobe.slope * gap2;
        add_derivatives(&sum, 1.0f / (root * root),
                        lobe.slope / (root + PEAK_REACH * lobe.alpha) + MIN_INVERSE_REACH2);
        float at_horizon = lobe.alpha + 2 * lobe.slope;
        sum.kink = depth * (1 / (at_horizon * at_horizon));
    }
    return sum;
}
