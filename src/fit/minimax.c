// Minimax is the limit of minimising ever higher powers of the errors (Pólya's algorithm), each
// from the solution for the last.
//
// On sparse samples it would lift the error between them to lower it on them. So, as in Remez's
// exchange, the worst points of a dense set join the samples, until none is left that is worse.
#include "fit/minimax.h"

#include <math.h>
#include <string.h>

enum {
    POWER_GROWTH = 4,
    MAX_ROUNDS = 12, // Of exchange: one after each power, and the rest at the last.
};

static const double WORTH_ADDING = 1.005; // Of the worst error on the samples so far.

typedef struct {
    int point;
    double size;
} Peak;

bool exchange_create(const Graph *graph, const Samples *training, const Samples *dense,
                     Arena *arena, Exchange *exchange, Error *error)
{
    int capacity = training->count + MAX_ROUNDS * divide_rounding_up(dense->count, BATCH_SIZE);
    exchange->dense = dense;
    if (!samples_create(graph, capacity, arena, &exchange->chosen, error)) {
        return false;
    }
    exchange->chosen.is_relative = training->is_relative;
    for (int i = 0; i < training->count; i++) {
        samples_take(&exchange->chosen, training, i);
    }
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

// At most one from each batch, which spreads them over the domain. False if there is none.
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
        if (peak.size > WORTH_ADDING * worst) {
            samples_take(chosen, exchange->dense, peak.point);
        }
    }
    return chosen->count > count_before;
}

void minimax_descend(Solver *solver, const Descent *descent, Exchange *exchange, Solution *solution)
{
    Descent stage = *descent;
    stage.power = 2;
    if (exchange) {
        exchange->chosen.count = descent->samples->count;
        stage.samples = &exchange->chosen;
    }
    Solution earlier = *solution;
    for (int round = 0; round < MAX_ROUNDS; round++) {
        bool has_grown =
            exchange && add_worse_points(exchange, &solver->evaluator, solution->parameters);
        if (!has_grown && stage.power == descent->power) {
            break;
        }
        stage.power = min_int(stage.power * POWER_GROWTH, descent->power);
        // A spike that grew between the samples is easier avoided than undone.
        if (has_grown && solver_error(solver, &stage, earlier.parameters, PRECISION_DOUBLE) <
                             solver_error(solver, &stage, solution->parameters, PRECISION_DOUBLE)) {
            memcpy(solution->parameters, earlier.parameters, sizeof earlier.parameters);
        }
        earlier = *solution;
        solver_descend(solver, &stage, solution);
    }
}
