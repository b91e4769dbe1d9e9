// Pearson's chi-square test of each sampler's half vectors against its pdf, as the papers give it.
#include <math.h>

#include "core/importance/half_vector.h"
#include "helpers/helpers.h"
#include "support/base/portable_math.h"

enum {
    RINGS = 12,
    SECTORS = 12, // Over half a turn, since every pdf is symmetric about the plane of incidence.
    SUBSTEPS = 48,
    SAMPLE_COUNT = 200000,
};

typedef struct {
    const Sampler *sampler;
    double n_dot_v, alpha;
} Lobe;

static double ggx(double alpha, double n_dot_h)
{
    return square(alpha) / (PI * square(1 + (square(alpha) - 1) * square(n_dot_h)));
}

// Per solid angle of the half vector.
static double pdf(Lobe lobe, double n_dot_h, double v_dot_h)
{
    double v = lobe.n_dot_v;
    double lambda = (sqrt(1 + square(lobe.alpha) * (1 - v * v) / (v * v)) - 1) / 2;
    switch (lobe.sampler->id) {
    case SAMPLER_GGX_VISIBLE:
        return 2 * v_dot_h * n_dot_h > v ? ggx(lobe.alpha, n_dot_h) * v_dot_h / (v * (1 + lambda))
                                         : 0;
    case SAMPLER_GGX:
        return ggx(lobe.alpha, n_dot_h) * n_dot_h;
    default:
        return 2 * v_dot_h * n_dot_h > v ? 4 * v_dot_h / (2 * PI) : 0;
    }
}

static double expected_share(Lobe lobe, int ring, int sector)
{
    double sum = 0;
    for (int i = 0; i < SUBSTEPS; i++) {
        double theta = (ring + (i + 0.5) / SUBSTEPS) * PI / 2 / RINGS;
        for (int j = 0; j < SUBSTEPS; j++) {
            double phi = (sector + (j + 0.5) / SUBSTEPS) * PI / SECTORS;
            double v_dot_h =
                sqrt(1 - square(lobe.n_dot_v)) * sin(theta) * cos(phi) + lobe.n_dot_v * cos(theta);
            sum += pdf(lobe, cos(theta), v_dot_h) * sin(theta);
        }
    }
    return sum * (PI / 2 / RINGS) * (2 * PI / SECTORS) / (SUBSTEPS * SUBSTEPS);
}

typedef struct {
    double weight[RINGS][SECTORS];
    double variance[RINGS][SECTORS];
} Histogram;

static Histogram draw(Lobe lobe)
{
    const Sampler *sampler = lobe.sampler;
    const Sequence *sequence = catalog_find(&SEQUENCES, "random");
    PointSet points = {SAMPLE_COUNT, .random = {7}};
    View view = view_from(lobe.n_dot_v, lobe.alpha);

    Histogram histogram = {0};
    for (int i = 0; i < SAMPLE_COUNT; i++) {
        Sample sample = sampler->prepare(sequence->point(&points, i));
        HalfVector halves[SAMPLE_GROUP];
        half_vectors_by(sampler->id, &view, &sample, 1, halves);
        HalfVector half = halves[0];
        double x = half.x;
        double y = fabs(half.y);
        double theta = atan2(hypot(x, y), half.z);
        int ring = min_int((int)(theta / (PI / 2) * RINGS), RINGS - 1);
        int sector = min_int((int)(atan2(y, x) / PI * SECTORS), SECTORS - 1);
        // A circle of normals that all reflect below the horizon keeps a sample that counts for 0.
        bool is_lost =
            sampler->id == SAMPLER_GGX_VISIBLE && reflect_view(&view, &half).n_dot_l == 0;
        double weight = is_lost ? 0 : sample.weight * half.share;
        histogram.weight[ring][sector] += weight;
        histogram.variance[ring][sector] += square(weight);

        // The sampler's own D / pdf is per solid angle of the light.
        double v_dot_h = view.x * sin(theta) * cos(atan2(y, x)) + view.z * cos(theta);
        if (2 * v_dot_h * cos(theta) > lobe.n_dot_v + 1e-4) {
            double d_over_pdf =
                ggx(lobe.alpha, cos(theta)) * 4 * v_dot_h / pdf(lobe, cos(theta), v_dot_h);
            ASSERT_NEAR(half.d_over_pdf / d_over_pdf, 1, 1e-4);

            ShadingPoint point = shading_point(lobe.n_dot_v, sqrt(lobe.alpha));
            Reflection light = sampler->sample(point, sample).light;
            ASSERT_NEAR(light.v_dot_h, v_dot_h, 1e-6);
            ASSERT_NEAR(sampler->pdf(point, light) * 4 * v_dot_h / pdf(lobe, cos(theta), v_dot_h),
                        1, 1e-4);
        }
    }
    return histogram;
}

// How many standard deviations the statistic lies above its mean (Wilson and Hilferty 1931).
static double chi_square_excess(const Histogram *histogram, Lobe lobe)
{
    double statistic = 0;
    int cells = 0;
    for (int ring = 0; ring < RINGS; ring++) {
        for (int sector = 0; sector < SECTORS; sector++) {
            double expected = SAMPLE_COUNT * expected_share(lobe, ring, sector);
            double miss = histogram->weight[ring][sector] - expected;
            if (expected >= 30) {
                statistic += square(miss) / histogram->variance[ring][sector];
                cells++;
            } else if (miss > 30) {
                return INFINITY;
            }
        }
    }
    double variance = 2.0 / (9 * cells);
    return (cbrt(statistic / cells) - (1 - variance)) / sqrt(variance);
}

Test(sampler, each_follows_its_pdf_and_not_that_of_another_view_or_roughness)
{
    const double points[][2] = {{0.9, 0.2}, {0.5, 0.5}, {0.1, 0.3}, {0.3, 1}};
    for (size_t id = 0; id < SAMPLERS.count; id++) {
        for (size_t i = 0; i < COUNT_OF(points); i++) {
            Lobe lobe = {catalog_row(&SAMPLERS, id), points[i][0], points[i][1]};
            Histogram histogram = draw(lobe);
            double excess = chi_square_excess(&histogram, lobe);
            cr_assert_lt(excess, 3.5, "sampler %zu, point %zu: %g sigma", id, i, excess);

            Lobe other = {lobe.sampler, lobe.n_dot_v + 0.05, lobe.alpha * 0.9};
            cr_assert_gt(chi_square_excess(&histogram, other), 3.5);
        }
    }
}
