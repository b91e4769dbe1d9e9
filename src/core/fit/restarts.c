#include "core/fit/restarts.h"

#include "support/base/portable_math.h"
#include "support/base/random.h"

// A restart only has to rank its start, so it gets few points and iterations. The sizes are
// empirical.
enum {
    RESTART_POINTS = 256,
    RESTART_POINTS_PER_PARAMETER = 16,
    RESTART_ITERATIONS = 60,
};

// Stratified subsampling. A fixed stride could pick all its points from one grid line.
static bool subsample(const Multistart *multistart, Random *random, Arena *arena, Samples *subset,
                      Error *error)
{
    const Samples *all = multistart->settings.samples;
    int count = min_int(all->count, RESTART_POINTS + RESTART_POINTS_PER_PARAMETER *
                                                         multistart->graph->parameter_count);
    if (!samples_create_like(all, count, arena, subset, error)) {
        return false;
    }
    for (int i = 0; i < count; i++) {
        int first = (int)((int64_t)i * all->count / count);
        int end = (int)((int64_t)(i + 1) * all->count / count);
        samples_take(subset, all, first + random_below(random, end - first));
    }
    return true;
}

static double value_near(double given, Random *random)
{
    return given + (2 * random_unit(random) - 1) * (given == 0 ? 1 : given / 2);
}

// Within a factor of 16, and sometimes of the other sign.
static double value_far_from(double given, Random *random)
{
    double factor = portable_exp2(8 * random_unit(random) - 4);
    bool flips_sign = random_below(random, given == 0 ? 2 : 4) == 0;
    return (given == 0 ? 1 : given) * (flips_sign ? -factor : factor);
}

// A centre or a width has an input's units, and a rate has their inverse. For example, a Gaussian
// over 380 to 780 nm that starts at 1 has no gradient anywhere, so the solver cannot improve it.
static double value_in_units_of_input(const Multistart *multistart, Random *random)
{
    Interval range = multistart->domain[random_below(random, multistart->graph->input_count)];
    double value = mix(range.low, range.high, random_unit(random));
    bool is_rate = random_below(random, 4) == 0;
    return is_rate && value != 0 ? 1 / value : value;
}

// A quarter of the restarts are near the given values, a quarter in the inputs' units, and half
// far.
static double start_value(const Multistart *multistart, int index, double given, Random *random)
{
    if (index == 0) {
        return given;
    }
    return index % 4 == 1   ? value_near(given, random)
           : index % 4 == 3 ? value_in_units_of_input(multistart, random)
                            : value_far_from(given, random);
}

Solution *restarts_run(const Multistart *multistart, Solver *solver, Arena *arena, Error *error)
{
    Random random = {multistart->seed};
    Samples subset;
    Solution *restarts = arena_alloc(arena, (size_t)multistart->starts, sizeof *restarts, error);
    if (!restarts || !subsample(multistart, &random, arena, &subset, error)) {
        return NULL;
    }
    SolverSettings settings = {.samples = &subset,
                               .power = 2,
                               .max_iterations =
                                   min_int(RESTART_ITERATIONS, multistart->settings.max_iterations),
                               .tolerance = 1 - CLEARLY_BETTER,
                               .compute = multistart->settings.compute};
    const Compute *compute = settings.compute;
    for (int i = 0; i < multistart->starts; i++) {
        if (compute && compute->on_progress) {
            compute->on_progress(compute->progress_context, "fitting",
                                 (double)i / multistart->starts);
        }
        for (int j = 0; j < multistart->graph->parameter_count; j++) {
            restarts[i].parameters[j] = start_value(multistart, i, multistart->start[j], &random);
        }
        solver_minimise(solver, &settings, &restarts[i]);
        if (multistart->settings.log && i > 0) {
            buffer_printf(multistart->settings.log, "start %d: error %.6e after %d iterations\n",
                          i + 1, restarts[i].error, restarts[i].iterations);
        }
    }
    return restarts;
}

int restarts_best_within(const Solution *restarts, int count, Interval errors)
{
    int best = 0;
    for (int i = 1; i < count; i++) {
        double error = restarts[i].error;
        bool is_new = error * CLEARLY_BETTER > errors.low && error < errors.high * CLEARLY_BETTER;
        if (is_new && (best == 0 || error < restarts[best].error)) {
            best = i;
        }
    }
    return best;
}
