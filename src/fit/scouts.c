#include "fit/scouts.h"

#include "base/portable_math.h"
#include "base/random.h"

enum {
    SCOUT_POINTS = 256, // And more for each parameter.
    SCOUT_POINTS_PER_PARAMETER = 16,
    SCOUT_ITERATIONS = 60,
};

// One point from each of equal runs of the samples: at random, as a stride could follow a grid
// line.
static bool thin_samples(const Search *search, Random *random, Arena *arena, Samples *few,
                         Error *error)
{
    const Samples *all = search->descent.samples;
    int count = min_int(all->count,
                        SCOUT_POINTS + SCOUT_POINTS_PER_PARAMETER * search->graph->parameter_count);
    if (!samples_create(search->graph, count, arena, few, error)) {
        return false;
    }
    few->is_relative = all->is_relative;
    for (int i = 0; i < count; i++) {
        int first = (int)((int64_t)i * all->count / count);
        int end = (int)((int64_t)(i + 1) * all->count / count);
        samples_take(few, all, first + random_below(random, end - first));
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
    bool turns = random_below(random, given == 0 ? 2 : 4) == 0;
    return (given == 0 ? 1 : given) * (turns ? -factor : factor);
}

// A centre or a width is in an input's units, and a rate in their inverse. From 1, a bell over 380
// to 780 nm is flat everywhere, and no descent would find it.
static double value_in_units_of_input(const Search *search, Random *random)
{
    Interval range = search->domain[random_below(random, search->graph->input_count)];
    double value = mix(range.low, range.high, random_unit(random));
    bool is_rate = random_below(random, 4) == 0;
    return is_rate && value != 0 ? 1 / value : value;
}

static double start_value(const Search *search, int index, double given, Random *random)
{
    if (index == 0) {
        return given;
    }
    return index % 4 == 1   ? value_near(given, random)
           : index % 4 == 3 ? value_in_units_of_input(search, random)
                            : value_far_from(given, random);
}

Solution *scouts_send(const Search *search, Solver *solver, Arena *arena, Error *error)
{
    Random random = {search->seed};
    Samples few;
    Solution *scouts = arena_alloc(arena, (size_t)search->starts, sizeof *scouts, error);
    if (!scouts || !thin_samples(search, &random, arena, &few, error)) {
        return NULL;
    }
    Descent descent = {.samples = &few,
                       .power = 2,
                       .max_iterations = min_int(SCOUT_ITERATIONS, search->descent.max_iterations),
                       .tolerance = 1 - CLEARLY_BETTER};
    for (int i = 0; i < search->starts; i++) {
        for (int j = 0; j < search->graph->parameter_count; j++) {
            scouts[i].parameters[j] = start_value(search, i, search->start[j], &random);
        }
        solver_descend(solver, &descent, &scouts[i]);
        if (search->descent.log && i > 0) {
            buffer_printf(search->descent.log, "start %d: error %.6e after %d iterations\n", i + 1,
                          scouts[i].error, scouts[i].iterations);
        }
    }
    return scouts;
}

int scouts_best_within(const Solution *scouts, int count, Interval errors)
{
    int best = 0;
    for (int i = 1; i < count; i++) {
        double error = scouts[i].error;
        bool is_new = error * CLEARLY_BETTER > errors.low && error < errors.high * CLEARLY_BETTER;
        if (is_new && (best == 0 || error < scouts[best].error)) {
            best = i;
        }
    }
    return best;
}
