#include "core/importance/sampler.h"

#include <math.h>

#include "core/brdf/visibility.h"
#include "core/importance/half_vector.h"
#include "support/base/portable_math.h"

static View view_at(ShadingPoint point)
{
    return view_from(point.n_dot_v, alpha_from_roughness(point.roughness));
}

static LightSample reflect_by(HalfVector (*draw)(const View *, Sample), ShadingPoint point,
                              Sample sample)
{
    View view = view_at(point);
    HalfVector half = draw(&view, sample);
    ReflectedView light = reflect_view(&view, &half);
    double across = square(half.x) + square(half.y);
    double length_squared = across + square(half.z);
    return (LightSample){
        {light.n_dot_l, half.z / sqrt(length_squared), light.v_dot_h, across / length_squared},
        half.share};
}

static double ggx_at(ShadingPoint point, Reflection light)
{
    return ggx_times_pi(alpha_from_roughness(point.roughness), light.sin2_h, light.n_dot_h) / PI;
}

// (x, y) is the sine and the cosine of half the azimuth, and z the height on a spherical cap of
// height 1.
//
// The lobe is symmetric about the plane of incidence, so half a turn will do; walking it there and
// back makes the integrand periodic. It changes fastest near the cap's rim, on the side away from
// the viewer, so the points are crowded there, with their weights to match.
static Sample prepare_ggx_visible(Point point)
{
    double turn = fabs(2 * point.w - 1);
    double half_from_behind = PI * fmax(turn, 1e-6) * (1 + turn) / 4; // 0 would give 0 / 0 later.
    double rest = 1 - point.u;
    return (Sample){(float)portable_cos(half_from_behind), (float)portable_sin(half_from_behind),
                    (float)(rest * rest), (float)((0.5 + turn) * 2 * rest)};
}

static LightSample sample_ggx_visible(ShadingPoint point, Sample sample)
{
    return reflect_by(half_vector_visible, point, sample);
}

static double pdf_ggx_visible(ShadingPoint point, Reflection light)
{
    return ggx_at(point, light) / (2 * (point.n_dot_v + view_at(point).stretched_length));
}

// (x, y) is the half vector's slope at alpha = 1.
//
// The textbook's cos^2 theta = (1 - w) / (1 + (alpha^2 - 1) w) is the same as
// tan^2 theta = alpha^2 w / (1 - w). Its tangent frame turns the azimuth by a quarter.
static Sample prepare_ggx(Point point)
{
    double azimuth = 2 * PI * point.u;
    double slope = sqrt(point.w / (1 - point.w));
    return (Sample){(float)(slope * portable_sin(azimuth)), (float)(-slope * portable_cos(azimuth)),
                    1, 1};
}

static LightSample sample_ggx(ShadingPoint point, Sample sample)
{
    return reflect_by(half_vector_ggx, point, sample);
}

static double pdf_ggx(ShadingPoint point, Reflection light)
{
    return ggx_at(point, light) * light.n_dot_h / (4 * light.v_dot_h);
}

// (x, y, z) is the light's direction.
static Sample prepare_uniform(Point point)
{
    double azimuth = 2 * PI * point.u;
    double sine = sqrt(1 - point.w * point.w);
    return (Sample){(float)(sine * portable_cos(azimuth)), (float)(sine * portable_sin(azimuth)),
                    (float)point.w, 1};
}

static LightSample sample_uniform(ShadingPoint point, Sample sample)
{
    return reflect_by(half_vector_uniform, point, sample);
}

static double pdf_uniform(ShadingPoint point, Reflection light)
{
    (void)point;
    (void)light;
    return 1 / (2 * PI);
}

static const Sampler ROWS[] = {
    {{"ggx_visible", "the normals that the viewer sees (Dupuy and Benyoub 2023)"},
     .prepare = prepare_ggx_visible,
     .sample = sample_ggx_visible,
     .pdf = pdf_ggx_visible,
     .id = SAMPLER_GGX_VISIBLE,
     .placement = POINTS_WITH_FLIPPED_DIGITS,
     .is_smooth = true,
     .default_samples = 2048},
    {{"ggx", "the textbook estimator, unaltered (Karis 2013)"},
     .prepare = prepare_ggx,
     .sample = sample_ggx,
     .pdf = pdf_ggx,
     .id = SAMPLER_GGX,
     .default_samples = 1024},
    {{"uniform", "light directions spread evenly; a baseline for studies"},
     .prepare = prepare_uniform,
     .sample = sample_uniform,
     .pdf = pdf_uniform,
     .id = SAMPLER_UNIFORM,
     .placement = POINTS_AT_CENTRES,
     .default_samples = 1024},
};

const Catalog SAMPLERS = CATALOG_OF("importance sampler", ROWS);
