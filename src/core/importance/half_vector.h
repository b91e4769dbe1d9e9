// From a prepared sample to a half vector and its light, in plain code and in kernels alike. The
// normal is +Z, and the viewer is in the XZ plane.
//
// An estimator weighs a light by D Vis l / pdf. For GGX most of D and the pdf cancel, so each
// sampler also returns their ratio, which is all that the kernel needs.
#pragma once

#include "core/brdf/ggx.h"
#include "core/importance/sampler.h"

typedef struct {
    real x, z; // Toward the viewer; z is n_dot_v.
    real alpha;
    // The same direction where the surface is stretched to alpha = 1, and its length before it was
    // normalised: s(n_dot_v) in Smith's terms.
    real stretched_x, stretched_z, stretched_length;
} View;

typedef struct {
    real x, y, z; // Not normalised.
    real d_over_pdf;
    real share; // As in LightSample.
} HalfVector;

static inline View view_from(real n_dot_v, real alpha)
{
    real x = real_sqrt((1 - n_dot_v) * (1 + n_dot_v));
    real length = real_sqrt((alpha * x) * (alpha * x) + n_dot_v * n_dot_v);
    return (View){x, n_dot_v, alpha, alpha * x / length, n_dot_v / length, length};
}

// The normals at height z form a circle of this radius. Those with an azimuth phi from the viewer
// such that 1 - cos(phi) is below the result reflect above the horizon. With (x', z') the stretched
// view and d = z - z' alpha^2, the condition N.L > 0 is
//
//   2 d (x'^2 + z z' + radius x' cos(phi)) > z' (1 - alpha^2) z^2
static inline real arc_above_horizon(const View *view, real z, real radius)
{
    real x1 = view->stretched_x;
    real z1 = view->stretched_z;
    real alpha_squared = view->alpha * view->alpha;
    real twice_d = 2 * (z - z1 * alpha_squared);
    real needed = z1 * (1 - alpha_squared) * (z * z) - twice_d * (x1 * x1 + z * z1);
    // Both floors only keep divisions finite. Too long an arc does no harm.
    real cosine = needed / real_max(twice_d * (radius * x1), real_of(1e-35f));
    return real_min(real_max(1 - cosine, real_of(1e-6f)), real_of(2));
}

typedef struct {
    real z, radius, arc;
} CapCircle;

static inline CapCircle cap_circle(const View *view, Sample sample)
{
    real cap_height = 1 + view->stretched_z;
    real z = cap_height * real_of(sample.z);
    real radius = real_sqrt((cap_height - z) * ((1 - view->stretched_z) + z));
    return (CapCircle){z, radius, arc_above_horizon(view, z, radius)};
}

// At alpha = 1 the microsurface is a hemisphere, which reflects the viewer evenly over the
// spherical cap z > -stretched_z. A point of that cap plus the view is a visible normal.
//
//   pdf = D G1 / (4 v), and G1 = 2 v / (v + s(v)), so D / pdf = 2 (v + s(v))
//
// The azimuth is squeezed into the arc that reflects above the horizon, by scaling
// 1 - cos(phi) = 2 sin^2(phi / 2). No sample is wasted, and the integrand has no kink where light
// sinks, which is worth four times as many points.
static inline HalfVector half_vector_on(const View *view, Sample sample, CapCircle circle)
{
    real arc = circle.arc;
    real sine_squared = real_of(sample.x * sample.x);
    real stretch = arc * ((2 - arc) * sine_squared + real_of(2 * sample.y * sample.y));
    real root = real_sqrt(stretch);
    real cos_phi = 1 - arc * sine_squared;
    real sin_phi = real_of(sample.x) * root;
    return (HalfVector){view->alpha * (circle.radius * cos_phi + view->stretched_x),
                        view->alpha * (circle.radius * sin_phi), circle.z,
                        2 * (view->z + view->stretched_length), arc * real_of(sample.y) / root};
}

static inline HalfVector half_vector_visible(const View *view, Sample sample)
{
    return half_vector_on(view, sample, cap_circle(view, sample));
}

//   pdf = D N.H / (4 V.H), so D / pdf = 4 V.H / N.H
static inline HalfVector half_vector_ggx(const View *view, Sample sample)
{
    real x = view->alpha * real_of(sample.x);
    return (HalfVector){x, view->alpha * real_of(sample.y), real_of(1), 4 * (view->x * x + view->z),
                        real_of(1)};
}

//   pdf = 1 / (2 pi), so D / pdf = 2 pi D
static inline HalfVector half_vector_uniform(const View *view, Sample sample)
{
    real x = view->x + real_of(sample.x);
    real y = real_of(sample.y);
    real z = view->z + real_of(sample.z);
    return (HalfVector){x, y, z, 2 * ggx_times_pi(view->alpha, x * x + y * y, z), real_of(1)};
}

// One sample is a long chain of dependent steps. A kernel takes a group of samples through each
// step in turn, which gives the processor independent work to overlap.
enum {
    SAMPLE_GROUP = 32
};

static inline void half_vectors_by(SamplerId sampler, const View *view, const Sample *samples,
                                   int count, HalfVector halves[SAMPLE_GROUP])
{
    if (sampler != SAMPLER_GGX_VISIBLE) {
        for (int i = 0; i < count; i++) {
            halves[i] = sampler == SAMPLER_GGX ? half_vector_ggx(view, samples[i])
                                               : half_vector_uniform(view, samples[i]);
        }
        return;
    }
    CapCircle circles[SAMPLE_GROUP];
    for (int i = 0; i < count; i++) {
        circles[i] = cap_circle(view, samples[i]);
    }
    for (int i = 0; i < count; i++) {
        halves[i] = half_vector_on(view, samples[i], circles[i]);
    }
}

typedef struct {
    real n_dot_l; // 0 below the horizon.
    real v_dot_h;
} ReflectedView;

// L = 2 (V.H) H - V
static inline ReflectedView reflect_view(const View *view, const HalfVector *half)
{
    real scale = real_inverse_sqrt(half->x * half->x + half->y * half->y + half->z * half->z);
    real v_dot_h = (view->x * half->x + view->z * half->z) * scale;
    real n_dot_l = 2 * v_dot_h * (half->z * scale) - view->z;
    return (ReflectedView){real_max(n_dot_l, real_of(0)), v_dot_h};
}
