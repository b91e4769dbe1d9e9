// Minimises S = mean |r|^p over the errors r. The model's linear estimate turns them into r - J h,
// and then Newton's step for S is the least-squares solution of
//
//   w J h = w r / (p - 1),   w = |r|^(p / 2 - 1)
//
// which for p = 2 is Gauss-Newton's. Where that step fails, rows sqrt(lambda) D h = 0 shorten it
// and turn it downhill (Levenberg 1944, Marquardt 1963). D holds the greatest length that each of
// J's columns has had, so that the parameters' units do not matter (Moré 1978). Lambda follows how
// well the linear estimate predicted the last step (Nielsen 1999).
#include "fit/solver.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "base/portable_math.h"

enum {
    STALL_ITERATIONS = 10,
    PATIENT_ITERATIONS = 100, // Then the tolerance widens: by 10^4 at ten times as many.
};

static const double LEAST_LAMBDA = 1e-24;     // Any less is none.
static const double FIRST_LAMBDA = 1e-3;      // After the plain step has failed.
static const double NEGLIGIBLE_GAIN = 1e-15;  // Of S: it is lost in the rounding of the sum.
static const double NEGLIGIBLE_WEIGHT = 1e-9; // Of a row. High powers leave few rows above it.
static const double BLOCKED_GAIN = 0.05;      // Of S: worth telling the user of.
static const double BLOCKED_STEP = 1e-4;      // Of the plain step.

typedef struct {
    double lambda;
    double scales[MAX_PARAMETERS];
} Damping;

bool solver_create(const Graph *graph, Arena *arena, Solver *solver, Error *error)
{
    solver->graph = graph;
    return evaluator_create(graph, arena, &solver->evaluator, error) &&
           linear_create(graph->parameter_count, arena, &solver->system, error) &&
           linear_create(graph->parameter_count, arena, &solver->scratch, error);
}

// For x >= 0 and a power of 2. It stops short of the subnormals, which are slow.
static double raised(double x, int power)
{
    for (; power > 1; power /= 2) {
        x = x < 1e-50 ? 0 : x * x;
    }
    return x;
}

static double total_share(const Samples *samples)
{
    double total = 0;
    for (int i = 0; i < samples->count; i++) {
        total += samples->shares[i];
    }
    return total * samples->output_count;
}

// A sum of powers, kept in units of its largest term so that high powers stay in range.
typedef struct {
    int power;
    double largest, sum;
} PowerSum;

static void add_power(PowerSum *total, double error, double share)
{
    double size = fabs(error);
    if (!(size <= (double)FLT_MAX)) {
        total->largest = HUGE_VAL;
        return;
    }
    if (size > total->largest) {
        total->sum *= raised(total->largest / size, total->power);
        total->largest = size;
    }
    total->sum += share * raised(size / total->largest, total->power);
}

static double spring_error(const Springs *springs, const double *parameters, int j)
{
    return (springs->anchors[j] - parameters[j]) * springs->stiffnesses[j];
}

double solver_error(Solver *solver, const Descent *descent, const double *parameters,
                    Precision precision)
{
    const Samples *samples = descent->samples;
    Evaluator *evaluator = &solver->evaluator;
    PowerSum total = {.power = descent->power, .largest = 1e-150};
    double unit_share = 1 / total_share(samples);
    evaluator_set(evaluator, parameters, precision);
    for (int first = 0; first < samples->count; first += BATCH_SIZE) {
        evaluator_run(evaluator, samples->inputs, first, samples->count);
        for (int output = 0; output < samples->output_count; output++) {
            const double *model = evaluator_output(evaluator, output);
            for (int i = 0; i < evaluator->count; i++) {
                add_power(&total, samples_error(samples, first + i, output, model[i]),
                          samples->shares[first + i] * unit_share);
            }
        }
    }
    int n = solver->graph->parameter_count;
    for (int j = 0; descent->springs && j < n; j++) {
        add_power(&total, spring_error(descent->springs, parameters, j), 1.0 / n);
    }
    return isinf(total.largest) ? HUGE_VAL
                                : total.largest * portable_pow(total.sum, 1.0 / descent->power);
}

// `row` holds an error's derivatives and then the error, and is overwritten.
static void add_row(Solver *solver, int power, double *row, double share)
{
    int n = solver->graph->parameter_count;
    double weight = power == 2 ? 1 : raised(fabs(row[n]), power / 2) / fabs(row[n]);
    if (weight > NEGLIGIBLE_WEIGHT) {
        weight *= sqrt(share);
        for (int j = 0; j <= n; j++) {
            row[j] *= weight;
        }
        row[n] /= power - 1;
        linear_add_row(&solver->system, row);
    }
}

static void add_batch(Solver *solver, const Descent *descent, int first, double unit, double total)
{
    const Samples *samples = descent->samples;
    int n = solver->graph->parameter_count;
    double row[MAX_PARAMETERS + 1] = {0};
    for (int output = 0; output < samples->output_count; output++) {
        const double *model = evaluator_output(&solver->evaluator, output);
        Batch *gradient = evaluator_gradient(&solver->evaluator, output);
        for (int i = 0; i < solver->evaluator.count; i++) {
            double value = samples_values(samples, first + i)[output];
            double scale = samples_error_scale(samples, value) / unit;
            for (int j = 0; j < n; j++) {
                row[j] = gradient[j][i] * scale;
            }
            row[n] = (value - model[i]) * scale;
            add_row(solver, descent->power, row, samples->shares[first + i] / total);
        }
    }
}

// Errors are in units of `unit`. With the present error as that, S = 1.
static void linearise(Solver *solver, const Descent *descent, const double *parameters, double unit)
{
    const Samples *samples = descent->samples;
    double total = total_share(samples);
    linear_clear(&solver->system);
    evaluator_set(&solver->evaluator, parameters, PRECISION_DOUBLE);
    for (int first = 0; first < samples->count; first += BATCH_SIZE) {
        evaluator_run(&solver->evaluator, samples->inputs, first, samples->count);
        evaluator_linearise(&solver->evaluator);
        add_batch(solver, descent, first, unit, total);
    }
    int n = solver->graph->parameter_count;
    for (int j = 0; descent->springs && j < n; j++) {
        double row[MAX_PARAMETERS + 1] = {0};
        row[j] = descent->springs->stiffnesses[j] / unit;
        row[n] = spring_error(descent->springs, parameters, j) / unit;
        add_row(solver, descent->power, row, 1.0 / n);
    }
    linear_factorise(&solver->system);
}

const LinearSystem *solver_jacobian(Solver *solver, const Samples *samples,
                                    const double *parameters)
{
    linearise(solver, &(Descent){.samples = samples, .power = 2}, parameters, 1);
    return &solver->system;
}

// Fills in the parameters after a step, and returns the part of S that it should remove.
static double propose(Solver *solver, const Descent *descent, const Damping *damping,
                      const Solution *from, double *parameters)
{
    int n = solver->graph->parameter_count;
    double rows[MAX_PARAMETERS] = {0};
    for (int j = 0; j < n; j++) {
        rows[j] = sqrt(damping->lambda) * damping->scales[j] / from->error;
    }
    double gain = linear_solve(&solver->system, rows, &solver->scratch, parameters);
    for (int j = 0; j < n; j++) {
        parameters[j] += from->parameters[j];
    }
    return gain * descent->power * (descent->power - 1) / 2;
}

// False at a minimum: no step, however damped, lowers the error.
static bool step(Solver *solver, const Descent *descent, Damping *damping, Solution *solution)
{
    linearise(solver, descent, solution->parameters, solution->error);
    for (int j = 0; j < solver->graph->parameter_count; j++) {
        double length = linear_column_length(&solver->system, j) * solution->error;
        damping->scales[j] = fmax(length, damping->scales[j]);
    }
    for (int failures = 1;; failures++) {
        double trial[MAX_PARAMETERS];
        double predicted = propose(solver, descent, damping, solution, trial);
        if (!(predicted > NEGLIGIBLE_GAIN)) {
            return false;
        }
        double error = solver_error(solver, descent, trial, PRECISION_DOUBLE);
        double agreement = (1 - raised(error / solution->error, descent->power)) / predicted;
        if (agreement > 1e-4) {
            double surplus = 2 * agreement - 1;
            damping->lambda *= fmax(0.1, 1 - surplus * surplus * surplus);
            damping->lambda = damping->lambda < LEAST_LAMBDA ? 0 : damping->lambda;
            memcpy(solution->parameters, trial,
                   (size_t)solver->graph->parameter_count * sizeof trial[0]);
            solution->error = error;
            return true;
        }
        damping->lambda = damping->lambda > 0 ? ldexp(damping->lambda, failures) : FIRST_LAMBDA;
    }
}

bool solver_is_blocked(Solver *solver, const Descent *descent, const double *parameters)
{
    int n = solver->graph->parameter_count;
    Solution at = {.error = solver_error(solver, descent, parameters, PRECISION_DOUBLE)};
    if (at.error < BLOCKED_STEP * samples_magnitude(descent->samples)) {
        return false;
    }
    memcpy(at.parameters, parameters, (size_t)n * sizeof *parameters);
    linearise(solver, descent, parameters, at.error);
    double trial[MAX_PARAMETERS];
    double predicted = propose(solver, descent, &(Damping){0}, &at, trial);
    for (int j = 0; j < n; j++) {
        trial[j] = mix(parameters[j], trial[j], BLOCKED_STEP);
    }
    return predicted > BLOCKED_GAIN &&
           isinf(solver_error(solver, descent, trial, PRECISION_DOUBLE));
}

static void log_iteration(const Solver *solver, const Descent *descent, const Solution *solution,
                          double lambda)
{
    if (!descent->log) {
        return;
    }
    buffer_printf(descent->log, "  iteration %3d  power %-4d  error %.6e  damping %.1e ",
                  solution->iterations, descent->power, solution->error, lambda);
    for (int j = 0; j < solver->graph->parameter_count; j++) {
        buffer_printf(descent->log, " %s = %.8g", graph_parameter_name(solver->graph, j),
                      solution->parameters[j]);
    }
    buffer_print(descent->log, "\n");
}

void solver_descend(Solver *solver, const Descent *descent, Solution *solution)
{
    const Damping fresh = {.lambda = descent->springs ? 1 : 0};
    Damping damping = fresh;
    double exact = 1e-15 * samples_magnitude(descent->samples) + 1e-100;
    double recent[STALL_ITERATIONS];
    solution->error = solver_error(solver, descent, solution->parameters, PRECISION_DOUBLE);
    log_iteration(solver, descent, solution, damping.lambda);
    for (int i = 0; isfinite(solution->error) && solution->error > exact; i++) {
        double impatience = fmin(raised((double)i / PATIENT_ITERATIONS, 4), 1e4);
        double enough = 1 - descent->tolerance * (1 + impatience);
        double *earlier = &recent[i % STALL_ITERATIONS];
        bool has_stalled = i >= STALL_ITERATIONS && solution->error >= enough * *earlier;
        *earlier = solution->error;
        Solution next = *solution;
        if (has_stalled || !step(solver, descent, &damping, &next)) {
            // Scales that date from a poor start can pass for a minimum.
            damping = fresh;
            if (!step(solver, descent, &damping, &next) || next.error >= enough * solution->error) {
                break;
            }
        }
        if (i == descent->max_iterations) {
            solution->has_converged = false;
            return;
        }
        *solution = next;
        solution->iterations++;
        log_iteration(solver, descent, solution, damping.lambda);
    }
    solution->has_converged = isfinite(solution->error);
}
