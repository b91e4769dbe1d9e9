// Minimises S = sum |r|^p over the residuals r. A step h turns them into about r + J h,
// and then Newton's step for S is the least-squares solution of
//
//   w J h = -w r / (p - 1),   w = |r|^(p / 2 - 1)
//
// which for p = 2 is Gauss-Newton's. Where that step fails, rows sqrt(lambda) D h = 0 shorten it
// and turn it downhill (Levenberg 1944, Marquardt 1963). D holds the greatest length that each of
// J's columns has had, so that the parameters' units do not matter (Moré 1978). Lambda follows how
// well the linear estimate predicted the last step (Nielsen 1999).
#include "core/solver/gauss_newton.h"

#include <math.h>
#include <string.h>

#include "support/base/portable_math.h"

// The limits here are empirical. The tests hold them to NIST's problems and to MINPACK's results.
enum {
    STALL_ITERATIONS = 10,     // Progress is judged over this many.
    WIDENING_ITERATIONS = 100, // The tolerance starts to widen after about this many.
    WATCHDOG_INTERVAL = 50,    // Iterations between tries of the watchdog,
    WATCHDOG_STEPS = 10,       // and the most steps in one try.
    POLISH_STEPS = 30,
};

static const double MIN_LAMBDA = 1e-24;      // A smaller lambda becomes 0.
static const double FIRST_LAMBDA = 1e-3;     // Used once the undamped step has failed.
static const double MIN_GAIN_RATIO = 1e-4;   // Of actual to predicted gain, as in MINPACK.
static const double NEGLIGIBLE_GAIN = 1e-15; // Relative to S: lost in the sum's rounding.
static const double POLISHED_BELOW = 1e-6;   // Relative to S: polishing takes only smaller gains.
static const double ERROR_ROUNDING = 1e-11;  // The relative noise of an error whose terms cancel.
static const double ZERO_ERROR = 1e-100;     // The solver divides by the error, so it stops here.
static const double BLOCKED_GAIN = 0.05;     // Relative to S: enough for a warning.
static const double BLOCKED_STEP = 1e-4;     // The part of the undamped step that is tried.

typedef struct {
    double lambda;
    double scales[MAX_UNKNOWNS];
} Damping;

bool gauss_newton_create(int unknowns, Arena *arena, GaussNewton *solver, Error *error)
{
    return linear_create(unknowns, arena, &solver->system, error) &&
           linear_create(unknowns, arena, &solver->scratch, error);
}

double gauss_newton_error(const Minimisation *problem, const double *parameters)
{
    // The unit starts below any residual that matters, and grows to the largest.
    Residuals norm = {.power = problem->power, .unit = 1e-150};
    problem->residuals(problem->context, parameters, &norm);
    return isinf(norm.unit) ? HUGE_VAL : norm.unit * portable_pow(norm.sum, 1.0 / norm.power);
}

void gauss_newton_linearise(GaussNewton *solver, const Minimisation *problem,
                            const double *parameters, double unit)
{
    Residuals rows = {.jacobian = &solver->system, .power = problem->power, .unit = unit};
    linear_clear(&solver->system);
    problem->residuals(problem->context, parameters, &rows);
    linear_factorise(&solver->system);
}

static Damping first_damping(const Minimisation *problem)
{
    return (Damping){.lambda = problem->starts_damped || problem->is_cautious ? 1 : 0};
}

// Computes the parameters after a step, and returns the predicted relative decrease of S.
static double propose(GaussNewton *solver, const Minimisation *problem, const Damping *damping,
                      const Solution *from, double *parameters)
{
    int n = solver->system.unknowns;
    double rows[MAX_UNKNOWNS] = {0};
    for (int j = 0; j < n; j++) {
        rows[j] = sqrt(damping->lambda) * damping->scales[j] / from->error;
    }
    double gain = linear_solve(&solver->system, rows, &solver->scratch, parameters);
    for (int j = 0; j < n; j++) {
        parameters[j] += from->parameters[j];
    }
    return gain * problem->power * (problem->power - 1) / 2;
}

// Takes one step. Returns false at a minimum, where no damping gives a step that lowers the error.
static bool step(GaussNewton *solver, const Minimisation *problem, Damping *damping,
                 Solution *solution)
{
    gauss_newton_linearise(solver, problem, solution->parameters, solution->error);
    for (int j = 0; j < solver->system.unknowns; j++) {
        double length = linear_column_length(&solver->system, j) * solution->error;
        double size = fabs(solution->parameters[j]);
        damping->scales[j] = problem->is_cautious && size > 0 ? solution->error / size
                                                              : fmax(length, damping->scales[j]);
    }
    for (int failures = 1;; failures++) {
        double trial[MAX_UNKNOWNS];
        double predicted = propose(solver, problem, damping, solution, trial);
        if (!(predicted > NEGLIGIBLE_GAIN)) {
            return false;
        }
        double error = gauss_newton_error(problem, trial);
        double gain_ratio =
            (1 - pow_by_squaring(error / solution->error, problem->power)) / predicted;
        if (gain_ratio > MIN_GAIN_RATIO) {
            double surplus = 2 * gain_ratio - 1;
            damping->lambda *= fmax(0.1, 1 - surplus * surplus * surplus);
            damping->lambda = damping->lambda < MIN_LAMBDA ? 0 : damping->lambda;
            memcpy(solution->parameters, trial, (size_t)solver->system.unknowns * sizeof trial[0]);
            solution->error = error;
            return true;
        }
        damping->lambda = damping->lambda > 0 ? ldexp(damping->lambda, failures) : FIRST_LAMBDA;
    }
}

bool gauss_newton_is_blocked(GaussNewton *solver, const Minimisation *problem,
                             const double *parameters)
{
    int n = solver->system.unknowns;
    Solution at = {.error = gauss_newton_error(problem, parameters)};
    memcpy(at.parameters, parameters, (size_t)n * sizeof *parameters);
    gauss_newton_linearise(solver, problem, parameters, at.error);
    double trial[MAX_UNKNOWNS];
    double predicted = propose(solver, problem, &(Damping){0}, &at, trial);
    for (int j = 0; j < n; j++) {
        trial[j] = mix(parameters[j], trial[j], BLOCKED_STEP);
    }
    return predicted > BLOCKED_GAIN && isinf(gauss_newton_error(problem, trial));
}

static void observe(const Minimisation *problem, const Solution *solution, double lambda)
{
    if (problem->observe) {
        problem->observe(problem->context, solution, lambda);
    }
}

// Takes undamped steps, uphill too, and keeps the lowest point on the way if it is below `enough`
// of the error (the watchdog of Chamberlain, Powell, Lemarechal and Pedersen 1982). In a narrow,
// curved valley the first step leaves the floor and the next ones come back to it much further on,
// where steps that must each descend take hundreds of iterations.
static bool watchdog(GaussNewton *solver, const Minimisation *problem, double enough,
                     Solution *solution)
{
    Solution ahead = *solution;
    double to_beat = enough * solution->error;
    bool is_better = false;
    for (int i = 0; i < WATCHDOG_STEPS && isfinite(ahead.error); i++) {
        Solution from = ahead;
        gauss_newton_linearise(solver, problem, from.parameters, from.error);
        propose(solver, problem, &(Damping){0}, &from, ahead.parameters);
        ahead.error = gauss_newton_error(problem, ahead.parameters);
        if (ahead.error < to_beat) {
            *solution = ahead;
            to_beat = ahead.error;
            is_better = true;
        } else if (i > 0 && ahead.error >= from.error) {
            break;
        }
    }
    return is_better;
}

// Near a minimum the error is too flat to judge a step by, but the steps are still accurate. They
// are taken for as long as they shrink, which gives the parameters their last digits.
static void polish(GaussNewton *solver, const Minimisation *problem, Solution *solution)
{
    Solution at = *solution;
    double highest = solution->error * (1 + ERROR_ROUNDING);
    double last_gain = POLISHED_BELOW;
    for (int i = 0; i < POLISH_STEPS && at.error <= highest; i++) {
        Solution next = at;
        gauss_newton_linearise(solver, problem, at.parameters, at.error);
        double gain = propose(solver, problem, &(Damping){0}, &at, next.parameters);
        if (!(gain < last_gain)) {
            return;
        }
        *solution = at;
        if (gain < square(ERROR_ROUNDING)) {
            return;
        }
        last_gain = gain;
        at = next;
        at.error = gauss_newton_error(problem, at.parameters);
    }
}

// The tolerance widens with the iterations, up to 10000-fold, so that a fit still ends when its
// parameters drift without lowering the error. A thorough fit starts 10000 times tighter.
static double tolerance_at(const Minimisation *problem, int iteration)
{
    double age = (double)iteration / WIDENING_ITERATIONS;
    double factor =
        problem->is_thorough ? 1e-4 + pow_by_squaring(age / 3, 8) : 1 + pow_by_squaring(age, 4);
    return problem->tolerance * fmin(factor, 1 + 1e4);
}

// One iteration: a step, or else a step with fresh damping, or else the watchdog. The last two must
// lower the error to `enough` times itself. Returns false if all fail.
static bool advance(GaussNewton *solver, const Minimisation *problem, Damping *damping,
                    bool has_stalled, double enough, Solution *solution)
{
    if (!has_stalled && step(solver, problem, damping, solution)) {
        return true;
    }
    // Damping scales left from a poor start can stall the solver, so reset them and retry.
    double to_beat = enough * solution->error;
    *damping = first_damping(problem);
    return (step(solver, problem, damping, solution) && solution->error < to_beat) ||
           (problem->is_thorough && watchdog(solver, problem, enough, solution));
}

void gauss_newton_minimise(GaussNewton *solver, const Minimisation *problem, Solution *solution)
{
    Damping damping = first_damping(problem);
    double exact = problem->good_error + ZERO_ERROR;
    double recent[STALL_ITERATIONS];
    solution->error = gauss_newton_error(problem, solution->parameters);
    solution->has_converged = solution->is_drifting = false;
    observe(problem, solution, damping.lambda);
    for (int i = 0; isfinite(solution->error) && solution->error > exact; i++) {
        double enough = 1 - tolerance_at(problem, i);
        double *earlier = &recent[i % STALL_ITERATIONS];
        double progress = i >= STALL_ITERATIONS ? solution->error / *earlier : 0;
        *earlier = solution->error;
        Solution next = *solution;
        bool is_watchdog_due = problem->is_thorough && i > 0 && i % WATCHDOG_INTERVAL == 0;
        if (!(is_watchdog_due && watchdog(solver, problem, enough, &next)) &&
            !advance(solver, problem, &damping, progress >= enough, enough, &next)) {
            solution->is_drifting = progress >= enough && progress < 1 - 2 * problem->tolerance;
            break;
        }
        if (i == problem->max_iterations) {
            return;
        }
        *solution = next;
        solution->iterations++;
        observe(problem, solution, damping.lambda);
    }
    solution->has_converged = isfinite(solution->error);
    if (problem->is_thorough && solution->has_converged && solution->error > exact) {
        polish(solver, problem, solution);
    }
}

void gauss_newton_improve(GaussNewton *solver, const Minimisation *problem, Solution *solution)
{
    Damping damping = first_damping(problem);
    solution->error = gauss_newton_error(problem, solution->parameters);
    solution->has_converged = false;
    for (int i = 0; i < problem->max_iterations && isfinite(solution->error); i++) {
        double to_beat = (1 - problem->tolerance) * solution->error;
        solution->iterations++;
        if (solution->error <= problem->good_error + ZERO_ERROR ||
            !step(solver, problem, &damping, solution) || solution->error >= to_beat) {
            solution->has_converged = true;
            return;
        }
    }
}
