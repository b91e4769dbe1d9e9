// The matrix of the LTC that is closest to the specular lobe. Each texel runs all four stages:
// Hammersley points, lights drawn from GGX, the integral of |p - q| over them, and Gauss-Newton.
//
// No texel starts from its neighbour's result. The table is smooth because the first guess and the
// cost are.
#include <string.h>

#include "core/importance/half_vector.h"
#include "core/integrate/integral.h"
#include "core/integrate/ltc_kernel.h"
#include "core/integrate/ltc_penalties.h"
#include "core/solver/gauss_newton.h"
#include "support/base/portable_math.h"

enum {
    MAX_ITERATIONS = 100 // Most texels take under ten.
};

#define UNRESOLVED_GAIN 1e-7 // A smaller decrease of the cost is lost in the kernel's floats.

// The unknown is a correction C to the first guess, with W = C guess. The guess has turned the lobe
// into nearly a cosine, so C is near the identity, and floats resolve even the narrowest lobe.
typedef struct {
    Isa isa;
    Ltc guess;
    LtcSamples samples; // As the guess transforms them.
    LtcPenalties penalties;

    // The solver asks for a value and then for its derivatives, and the kernel gives both at once.
    double cost_entries[LTC_ENTRIES];
    LtcCost cost;
} LobeFit;

static Ltc corrected(Ltc guess, const double entries[LTC_ENTRIES])
{
    Ltc correction = {entries[0], entries[1], entries[2], entries[3]};
    LtcVector first = ltc_transform(correction, (LtcVector){guess.m00, 0, guess.m20});
    LtcVector last = ltc_transform(correction, (LtcVector){guess.m02, 0, guess.m22});
    return (Ltc){first.x, first.z, last.x, last.z};
}

// A cosine about the lobe's mean direction. A narrow lobe is 2 alpha wide in the plane of
// incidence, and V.H times that across it.
static Ltc first_guess(const View *view, LtcVector mean)
{
    double length = sqrt(square(mean.x) + square(mean.z));
    double x = mean.x / length;
    double z = mean.z / length;
    double v_dot_h = sqrt((1 + view->x * x + view->z * z) / 2);
    double width = v_dot_h * 2 * view->alpha / (1 + view->alpha);
    return (Ltc){z * v_dot_h, x * width, -x * v_dot_h, z * width};
}

// Makes the first guess, the samples and the penalties.
static void draw_lights(const Brdf *brdf, ShadingPoint point, const Sample *prepared, LobeFit *fit)
{
    View view = view_from(point.n_dot_v, alpha_from_roughness(point.roughness));
    LtcSamples *samples = &fit->samples;
    LtcVector directions[LTC_SAMPLES];
    double reflected[LTC_SAMPLES];
    LtcVector mean = {0};
    double total_weight = 0;
    for (int i = 0; i < LTC_SAMPLES; i++) {
        total_weight += (double)prepared[i].weight;
    }
    fit->penalties = ltc_penalties_begin(brdf, point);
    int count = 0;
    for (int i = 0; i < LTC_SAMPLES; i++) {
        HalfVector half = half_vector_visible(&view, prepared[i]);
        LobeLight light = lobe_light(brdf, point, (LtcVector){half.x, half.y, half.z});
        if (light.reflected > 0) {
            double weight = (double)prepared[i].weight * light.reflected /
                            (total_weight * brdf->sampler->pdf(point, light.reflection));
            ltc_penalties_add_light(&fit->penalties, &light, weight);
            mean.x += weight * light.direction.x;
            mean.z += weight * light.direction.z;
            directions[count] = light.direction;
            reflected[count] = light.reflected;
            samples->weight[count++] = (float)weight;
        }
    }
    double e = fit->penalties.e;
    fit->guess = first_guess(&view, mean);

    // Transforming a direction divides its density by the Jacobian, det W / |W L|^3.
    for (int i = 0; i < count; i++) {
        LtcVector moved = ltc_transform(fit->guess, directions[i]);
        double scale = 1 / sqrt(ltc_length_squared(moved));
        double jacobian = ltc_determinant(fit->guess) * scale * square(scale);
        samples->x[i] = (float)(moved.x * scale);
        samples->y[i] = (float)(moved.y * scale);
        samples->z[i] = (float)(moved.z * scale);
        samples->inverse_density[i] = (float)(jacobian * e / (PI * reflected[i]));
        samples->weight[i] /= (float)e;
    }
    for (; count % MAX_LANES; count++) {
        samples->z[count] = 1;
    }
    samples->count = count;
}

// Adds the squares of the penalties. They are few, so their derivatives are finite differences.
static void add_penalties(const LobeFit *fit, const double entries[LTC_ENTRIES], LtcCost *cost)
{
    const double step = 1e-6;
    double values[LTC_PENALTIES];
    double slopes[LTC_ENTRIES][LTC_PENALTIES];
    ltc_penalties_evaluate(&fit->penalties, corrected(fit->guess, entries), values);
    for (int i = 0; i < LTC_ENTRIES; i++) {
        double moved[LTC_ENTRIES];
        memcpy(moved, entries, sizeof moved);
        moved[i] += step;
        ltc_penalties_evaluate(&fit->penalties, corrected(fit->guess, moved), slopes[i]);
    }
    for (int k = 0; k < LTC_PENALTIES; k++) {
        cost->value += square(values[k]);
        for (int i = 0; i < LTC_ENTRIES; i++) {
            slopes[i][k] = (slopes[i][k] - values[k]) / step;
            cost->gradient[i] += 2 * values[k] * slopes[i][k];
            for (int j = 0; j <= i; j++) {
                cost->curvature[i][j] += 2 * slopes[i][k] * slopes[j][k];
            }
        }
    }
}

// Four residuals r + J h whose squares have the cost's gradient and curvature, so that the solver
// takes the step that all the lights would give. J is the curvature's Cholesky factor.
static void add_equivalent_residuals(const LtcCost *cost, Residuals *residuals)
{
    double jacobian[LTC_ENTRIES][LTC_ENTRIES] = {{0}};
    double values[LTC_ENTRIES];
    double gain = 0;
    for (int i = 0; i < LTC_ENTRIES; i++) {
        for (int j = i; j < LTC_ENTRIES; j++) {
            double rest = cost->curvature[j][i] / 2;
            for (int k = 0; k < i; k++) {
                rest -= jacobian[k][i] * jacobian[k][j];
            }
            jacobian[i][j] = j == i ? sqrt(fmax(rest, 1e-12)) : rest / jacobian[i][i];
        }
        double rest = cost->gradient[i] / 2;
        for (int k = 0; k < i; k++) {
            rest -= jacobian[k][i] * values[k];
        }
        values[i] = rest / jacobian[i][i];
        gain += square(values[i]);
    }
    for (int i = 0; i < LTC_ENTRIES; i++) {
        residuals_add(residuals, gain > UNRESOLVED_GAIN ? values[i] : 0, jacobian[i], 1);
    }
}

static void lobe_residuals(void *context, const double *entries, Residuals *residuals)
{
    LobeFit *fit = context;
    // Past a singular matrix q is negative, and the cost has false minima. NaN rejects the step.
    if (!residuals->jacobian && ltc_determinant(corrected(fit->guess, entries)) <= 0) {
        residuals_add(residuals, (double)NAN, NULL, 1);
        return;
    }
    bool is_known = true;
    for (int i = 0; i < LTC_ENTRIES; i++) {
        is_known &= entries[i] == fit->cost_entries[i];
        fit->cost_entries[i] = entries[i];
    }
    if (!is_known) {
        fit->cost = SELECT_KERNEL(fit->isa, sum_ltc_cost)(&fit->samples, entries);
        add_penalties(fit, entries, &fit->cost);
    }
    if (residuals->jacobian) {
        add_equivalent_residuals(&fit->cost, residuals);
    } else {
        residuals_add(residuals, sqrt(fit->cost.value), NULL, 1);
    }
}

static Ltc fit_lobe(const Estimator *estimator, ShadingPoint point, const Sample *prepared)
{
    LobeFit fit = {.isa = estimator->isa};
    draw_lights(&estimator->brdf, point, prepared, &fit);

    double memory[2][LINEAR_DOUBLES(LTC_ENTRIES)] = {{0}};
    GaussNewton solver = {linear_over(LTC_ENTRIES, memory[0]), linear_over(LTC_ENTRIES, memory[1])};
    // At grazing angles, an undamped first step goes much too far.
    Minimisation problem = {lobe_residuals,    &fit,
                            .power = 2,        .max_iterations = MAX_ITERATIONS,
                            .tolerance = 1e-6, .starts_damped = true};
    Solution solution = {.parameters = {1, 0, 0, 1}};
    gauss_newton_minimise(&solver, &problem, &solution);
    return corrected(fit.guess, solution.parameters);
}

static void compute(const Estimator *estimator, const ShadingPoint *points, int count,
                    Parts *matrices)
{
    const Sequence *hammersley = method_default().sequence;
    PointSet set = {.count = LTC_SAMPLES, .placement = POINTS_AT_CENTRES};
    Sample prepared[LTC_SAMPLES];
    for (int i = 0; i < LTC_SAMPLES; i++) {
        prepared[i] = estimator->brdf.sampler->prepare(hammersley->point(&set, i));
    }
    for (int i = 0; i < count; i++) {
        Ltc w = fit_lobe(estimator, ltc_floored(points[i]), prepared);
        matrices[i] = (Parts){{w.m00, w.m20, w.m02, w.m22}};
    }
}

const Integral LTC_MATRIX_INTEGRAL = {
    LOBE_FIT_BY(compute, ltc_distance),
    .inputs = {[INPUT_N_DOT_V] = true, [INPUT_ROUGHNESS] = true},
    .is_of_specular = true,
    .part_count = LTC_ENTRIES,
    .ranges = {{0, 1.1}, {-0.5, 0.1}, {-0.1, 0.7}, {0, 2}},
    .own_method = "Gauss-Newton on 2048 lights",
    .texel_work = 2e5,
    .is_not_searched = true,
};
