#include "core/fit/solver.h"

#include <math.h>

_Static_assert((int)MAX_PARAMETERS <= (int)MAX_UNKNOWNS, "the solver must hold every parameter");
_Static_assert((int)BATCH_SIZE == (int)PENDING_ROWS, "the solver takes whole batches");

static const double EXACT_BELOW = 1e-15;  // Relative to the target's magnitude: a few DBL_EPSILON.
static const double BLOCKED_ABOVE = 1e-4; // Likewise relative. A closer fit needs no warning.

enum {
    POINTS_BETWEEN_CHECKS = 32 * BATCH_SIZE // How often to ask whether the host has cancelled.
};

typedef struct {
    Solver *solver;
    const SolverSettings *settings;
    Precision precision;
} Context;

bool solver_create(const Graph *graph, Arena *arena, Solver *solver, Error *error)
{
    solver->graph = graph;
    return evaluator_create(graph, arena, &solver->evaluator, error) &&
           gauss_newton_create(graph->parameter_count, arena, &solver->gauss_newton, error);
}

void solver_set_graph(Solver *solver, const Graph *graph)
{
    solver->graph = solver->evaluator.graph = graph;
    solver->gauss_newton.system.unknowns = graph->parameter_count;
    solver->gauss_newton.scratch.unknowns = graph->parameter_count;
}

static double total_weight(const Samples *samples)
{
    double total = 0;
    for (int i = 0; i < samples->count; i++) {
        total += samples->weights[i];
    }
    return total * samples->output_count;
}

static void add_batch(Evaluator *evaluator, const Samples *samples, int first, double unit_weight,
                      Residuals *residuals)
{
    ResidualBatch batch = {.count = evaluator->count};
    for (int output = 0; output < samples->output_count; output++) {
        const double *model = evaluator_output(evaluator, output);
        for (int i = 0; i < batch.count; i++) {
            double value = samples_values(samples, first + i)[output];
            batch.values[i] = model[i] - value;
            batch.scales[i] = samples_error_scale(samples, value);
            batch.weights[i] = samples->weights[first + i] * unit_weight;
        }
        batch.derivatives = residuals->jacobian ? *evaluator_gradient(evaluator, output) : NULL;
        residuals_add_batch(residuals, &batch);
    }
}

static void add_regularisation(const Regularisation *regularisation, const double *parameters,
                               int count, Residuals *residuals)
{
    double derivatives[MAX_PARAMETERS] = {0};
    for (int j = 0; j < count; j++) {
        derivatives[j] = regularisation->weights[j];
        residuals_add(residuals, (parameters[j] - regularisation->centres[j]) * derivatives[j],
                      derivatives, 1.0 / count);
        derivatives[j] = 0;
    }
}

static void add_residuals(void *opaque, const double *parameters, Residuals *residuals)
{
    const Context *context = opaque;
    const Samples *samples = context->settings->samples;
    Evaluator *evaluator = &context->solver->evaluator;
    const Compute *compute = context->settings->compute;
    double unit_weight = 1 / total_weight(samples);
    evaluator_set(evaluator, parameters, context->precision);
    for (int first = 0; first < samples->count; first += BATCH_SIZE) {
        if (compute && first % POINTS_BETWEEN_CHECKS == 0 && compute_is_cancelled(compute)) {
            residuals_add(residuals, (double)NAN, (double[MAX_PARAMETERS]){0}, 1);
            return;
        }
        evaluator_run(evaluator, samples->inputs, first, samples->count);
        if (residuals->jacobian) {
            evaluator_linearise(evaluator);
        }
        add_batch(evaluator, samples, first, unit_weight, residuals);
    }
    if (context->settings->regularisation) {
        add_regularisation(context->settings->regularisation, parameters,
                           evaluator->graph->parameter_count, residuals);
    }
}

static void log_iteration(void *opaque, const Solution *solution, double damping)
{
    const Context *context = opaque;
    const Graph *graph = context->solver->graph;
    Buffer *log = context->settings->log;
    buffer_printf(log, "  iteration %3d  power %-4d  error %.6e  damping %.1e ",
                  solution->iterations, context->settings->power, solution->error, damping);
    for (int j = 0; j < graph->parameter_count; j++) {
        buffer_printf(log, " %s = %.8g", graph_parameter_name(graph, j), solution->parameters[j]);
    }
    buffer_print(log, "\n");
}

static Minimisation minimisation_of(Context *context)
{
    const SolverSettings *settings = context->settings;
    return (Minimisation){.residuals = add_residuals,
                          .context = context,
                          .power = settings->power,
                          .max_iterations = settings->max_iterations,
                          .tolerance = settings->tolerance,
                          .starts_damped = settings->regularisation != NULL,
                          .is_cautious = settings->is_cautious,
                          .is_thorough =
                              settings->power == 2 && settings->tolerance <= DEFAULT_TOLERANCE,
                          .observe = settings->log ? log_iteration : NULL};
}

void solver_minimise(Solver *solver, const SolverSettings *settings, Solution *solution)
{
    Context context = {solver, settings, PRECISION_DOUBLE};
    Minimisation problem = minimisation_of(&context);
    problem.good_error = EXACT_BELOW * samples_magnitude(settings->samples);
    gauss_newton_minimise(&solver->gauss_newton, &problem, solution);
}

void solver_improve(Solver *solver, const SolverSettings *settings, Solution *solution)
{
    Context context = {solver, settings, PRECISION_DOUBLE};
    Minimisation problem = minimisation_of(&context);
    gauss_newton_improve(&solver->gauss_newton, &problem, solution);
}

double solver_error(Solver *solver, const SolverSettings *settings, const double *parameters,
                    Precision precision)
{
    Context context = {solver, settings, precision};
    Minimisation problem = minimisation_of(&context);
    return gauss_newton_error(&problem, parameters);
}

bool solver_is_blocked(Solver *solver, const SolverSettings *settings, const double *parameters)
{
    Context context = {solver, settings, PRECISION_DOUBLE};
    Minimisation problem = minimisation_of(&context);
    return gauss_newton_error(&problem, parameters) >=
               BLOCKED_ABOVE * samples_magnitude(settings->samples) &&
           gauss_newton_is_blocked(&solver->gauss_newton, &problem, parameters);
}

const LinearSystem *solver_jacobian(Solver *solver, const Samples *samples,
                                    const double *parameters)
{
    Context context = {solver, &(SolverSettings){.samples = samples, .power = 2}, PRECISION_DOUBLE};
    Minimisation problem = minimisation_of(&context);
    gauss_newton_linearise(&solver->gauss_newton, &problem, parameters, 1);
    return &solver->gauss_newton.system;
}
