// The samplers' per-texel halves, for kernels. The normal is +Z, and the viewer is in the XZ plane.
//
// An estimator weighs a light direction by D Vis l / pdf. Each sampler returns D / pdf, in which
// most of both cancels.
#pragma once

#include "compute/inverse_sqrt.h"
#include "importance/sampler.h"

typedef struct {
    vfloat x, z; // Toward the viewer; z is n_dot_v.
    vfloat alpha;
    // The same direction where the surface is stretched to alpha = 1, and its length before it was
    // normalised: s(n_dot_v) in Smith's terms.
    vfloat stretched_x, stretched_z, stretched_length;
} View;

typedef struct {
    vfloat x, y, z; // Not normalised.
    vfloat d_over_pdf;
} HalfVector;

static inline View view_from(vfloat n_dot_v, vfloat alpha)
{
    vfloat x = v_sqrt((1.0f - n_dot_v) * (1.0f + n_dot_v));
    vfloat length = v_sqrt((alpha * x) * (alpha * x) + n_dot_v * n_dot_v);
    return (View){x, n_dot_v, alpha, alpha * x / length, n_dot_v / length, length};
}

// At alpha = 1 the microsurface is a hemisphere, which reflects the viewer evenly over the
// spherical cap z > -stretched_z. A point of that cap plus the view is a visible normal.
//
//   pdf = D G1 / (4 v), and G1 = 2 v / (v + s(v)), so D / pdf = 2 (v + s(v))
static inline HalfVector sample_ggx_visible(const View *view, Sample sample)
{
    vfloat cap_height = 1.0f + view->stretched_z;
    vfloat z = cap_height * sample.z;
    vfloat radius_squared = (cap_height - z) * ((1.0f - view->stretched_z) + z);
    vfloat radius = radius_squared * v_inverse_sqrt(radius_squared);
    return (HalfVector){view->alpha * (radius * sample.x + view->stretched_x),
                        view->alpha * (radius * sample.y), z,
                        2.0f * (view->z + view->stretched_length)};
}

//   pdf = D N.H / (4 V.H), so D / pdf = 4 V.H / N.H
static inline HalfVector sample_ggx(const View *view, Sample sample)
{
    vfloat x = view->alpha * sample.x;
    return (HalfVector){x, view->alpha * sample.y, v_splat(1.0f), 4.0f * (view->x * x + view->z)};
}

//   pdf = 1 / (2 pi), and D = alpha^2 / (pi (sin^2 theta + alpha^2 cos^2 theta)^2)
static inline HalfVector sample_uniform(const View *view, Sample sample)
{
    vfloat x = view->x + sample.x;
    vfloat z = view->z + sample.z;
    vfloat across = x * x + sample.y * sample.y;
    vfloat root = view->alpha * (across + z * z) / (across + (view->alpha * z) * (view->alpha * z));
    return (HalfVector){x, v_splat(sample.y), z, 2.0f * root * root};
}

static inline HalfVector sample_half_vector(SamplerId sampler, const View *view, Sample sample)
{
    switch (sampler) {
    case SAMPLER_GGX:
        return sample_ggx(view, sample);
    case SAMPLER_UNIFORM:
        return sample_uniform(view, sample);
    case SAMPLER_GGX_VISIBLE:
    default:
        return sample_ggx_visible(view, sample);
    }
}
