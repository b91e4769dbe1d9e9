#include "importance/sampler.h"

#include <math.h>

#include "base/portable_math.h"

// (x, y) is the azimuth, and z the height on a spherical cap of height 1.
//
// The lobe is symmetric about the plane of incidence, so half a turn will do; walking it there and
// back makes the integrand periodic. Most of the error comes from the edge where light sinks below
// the horizon, which lies near the cap's rim on the side away from the viewer. Crowding the points
// there, with their weights to match, is worth several times as many points.
static Sample prepare_ggx_visible(Point point)
{
    double turn = fabs(2 * point.w - 1);
    double from_behind = PI * turn * (1 + turn) / 2;
    double rest = 1 - point.u;
    return (Sample){(float)-portable_cos(from_behind), (float)portable_sin(from_behind),
                    (float)(rest * rest * rest), (float)((0.5 + turn) * 3 * rest * rest)};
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

// (x, y, z) is the light's direction.
static Sample prepare_uniform(Point point)
{
    double azimuth = 2 * PI * point.u;
    double sine = sqrt(1 - point.w * point.w);
    return (Sample){(float)(sine * portable_cos(azimuth)), (float)(sine * portable_sin(azimuth)),
                    (float)point.w, 1};
}

static const Sampler ROWS[] = {
    {{"ggx_visible", "the normals that the viewer sees (Dupuy and Benyoub 2023)"},
     .id = SAMPLER_GGX_VISIBLE,
     .prepare = prepare_ggx_visible,
     .centres_points = true,
     .is_smooth = true,
     .default_samples = 8192},
    {{"ggx", "the textbook estimator, unaltered (Karis 2013)"},
     .id = SAMPLER_GGX,
     .prepare = prepare_ggx,
     .default_samples = 1024},
    {{"uniform", "light directions spread evenly; a baseline for studies"},
     .id = SAMPLER_UNIFORM,
     .prepare = prepare_uniform,
     .centres_points = true,
     .default_samples = 1024},
};

const Catalog SAMPLERS = CATALOG_OF("importance sampler", ROWS);
