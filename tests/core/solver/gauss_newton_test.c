#include "core/solver/gauss_newton.h"

#include <criterion/criterion.h>
#include <math.h>

static Solution solve(Minimisation problem, int unknowns, Solution solution)
{
    Arena arena = {0};
    Error error;
    GaussNewton solver;
    cr_assert(gauss_newton_create(unknowns, &arena, &solver, &error));
    gauss_newton_minimise(&solver, &problem, &solution);
    arena_free(&arena);
    return solution;
}

static void rosenbrock(void *context, const double *p, Residuals *residuals)
{
    (void)context;
    residuals_add(residuals, 10 * (p[1] - p[0] * p[0]), (double[]){-20 * p[0], 10}, 1);
    residuals_add(residuals, 1 - p[0], (double[]){-1, 0}, 1);
}

Test(gauss_newton, follows_rosenbrocks_valley_to_its_end)
{
    Minimisation problem = {rosenbrock, .power = 2, .max_iterations = 100, .tolerance = 1e-9};
    Solution solution = solve(problem, 2, (Solution){.parameters = {-1.2, 1}});
    cr_assert(solution.has_converged);
    cr_assert_float_eq(solution.parameters[0], 1, 1e-12);
    cr_assert_float_eq(solution.parameters[1], 1, 1e-12);

    problem.max_iterations = 1;
    cr_assert_not(solve(problem, 2, (Solution){.parameters = {-1.2, 1}}).has_converged);
}

static void distances(void *context, const double *p, Residuals *residuals)
{
    const double *values = context;
    for (int i = 0; i < 3; i++) {
        residuals_add(residuals, p[0] - values[i], (double[]){1}, i + 1);
    }
}

Test(gauss_newton, finds_the_weighted_mean_and_at_a_high_power_the_midrange)
{
    double values[] = {0, 1, 10};
    Minimisation problem = {distances, values, .power = 2, .max_iterations = 1000};
    Solution mean = solve(problem, 1, (Solution){0});
    cr_assert_float_eq(mean.parameters[0], 32.0 / 6, 1e-12);
    problem.power = 1024;
    cr_assert_float_eq(solve(problem, 1, mean).parameters[0], 5, 0.01);
}
