// Pólya's algorithm: the minimax solution is the limit of the least p-norm solutions as p grows.
// Each p starts from the previous solution.
//
// On sparse samples, this lowers the error at the samples and raises it between them. So, as in the
// Remez exchange algorithm, the worst points of a dense set are added to the samples until none is
// worse than they are.
#include "core/fit/minimax.h"

#include <math.h>
#include <string.h>

enum {
    POWER_GROWTH = 4, // Empirical. It reaches the power 4096 in six rounds.
    MAX_ROUNDS = 12,  // One exchange follows each power, and the rest run at the final power.
};

// A point is added if its error is this many times the worst on the samples. The margin is above
// the 0.3% by which the final power can miss the least maximum.
static const double EXCHANGE_THRESHOLD = 1.005;

typedef struct {
    int point;
    double size;
} Peak;

bool exchange_create(const Samples *training, const Samples *dense, Arena *arena,
                     Exchange *exchange, Error *error)
{
    int capacity = training->count + MAX_ROUNDS * divide_rounding_up(dense->count, BATCH_SIZE);
    exchange->dense = dense;
    if (!samples_create_like(training, capacity, arena, &exchange->chosen, error)) {
        return false;
    }
    samples_take_all(&exchange->chosen, training);
    return true;
}

static Peak peak_of_batch(Evaluator *evaluator, const Samples *samples, int first)
{
    Peak peak = {first, 0};
    evaluator_run(evaluator, samples->inputs, first, samples->count);
    for (int output = 0; output < samples->output_count; output++) {
        const double *model = evaluator_output(evaluator, output);
        for (int i = 0; i < evaluator->count; i++) {
            double size = fabs(samples_error(samples, first + i, output, model[i]));
            peak = size > peak.size ? (Peak){first + i, size} : peak;
        }
    }
    return peak;
}

// Adds at most one point from each batch, which spreads them over the domain. Returns whether it
// added any.
static bool add_worse_points(Exchange *exchange, Evaluator *evaluator, const double *parameters)
{
    Samples *chosen = &exchange->chosen;
    int count_before = chosen->count;
    double worst = 0;
    evaluator_set(evaluator, parameters, PRECISION_DOUBLE);
    for (int first = 0; first < count_before; first += BATCH_SIZE) {
        worst = fmax(worst, peak_of_batch(evaluator, chosen, first).size);
    }
    for (int first = 0; first < exchange->dense->count; first += BATCH_SIZE) {
        Peak peak = peak_of_batch(evaluator, exchange->dense, first);
        if (peak.size > EXCHANGE_THRESHOLD * worst) {
            samples_take(chosen, exchange->dense, peak.point);
        }
    }
    return chosen->count > count_before;
}

void minimax_minimise(Solver *solver, const SolverSettings *settings, Exchange *exchange,
                      Solution *solution)
{
    SolverSettings stage = *settings;
    stage.power = 2;
    if (exchange) {
        exchange->chosen.count = settings->samples->count;
        stage.samples = &exchange->chosen;
    }
    Solution earlier = *solution;
    for (int round = 0; round < MAX_ROUNDS; round++) {
        bool has_grown =
            exchange && add_worse_points(exchange, &solver->evaluator, solution->parameters);
        if (!has_grown && stage.power == settings->power) {
            break;
        }
        stage.power = min_int(stage.power * POWER_GROWTH, settings->power);
        // If the last solution grew a spike between the samples, restart from the one before it.
        if (has_grown && solver_error(solver, &stage, earlier.parameters, PRECISION_DOUBLE) <
                             solver_error(solver, &stage, solution->parameters, PRECISION_DOUBLE)) {
            memcpy(solution->parameters, earlier.parameters, sizeof earlier.parameters);
        }
        earlier = *solution;
        solver_minimise(solver, &stage, solution);
    }
}
