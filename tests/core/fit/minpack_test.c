// Classic hard problems, each from its standard start, against MINPACK and the published optimum.
// From Moré, Garbow and Hillstrom 1981, and NIST's Statistical Reference Datasets (the far starts).
#include <cminpack.h>
#include <math.h>

#include "core/expr/parse.h"
#include "core/fit/solver.h"
#include "helpers/helpers.h"

enum {
    MOST_POINTS = 33,
    MOST_UNKNOWNS = 5,
};

typedef struct {
    const char *name;
    const char *outputs[MAX_OUTPUTS]; // Of x and the parameters a to e.
    int unknowns, points;
    double start[MOST_UNKNOWNS];
    double optimum;        // The sum of squares.
    double y[MOST_POINTS]; // For the first output. The others aim at 0.
    double x[MOST_POINTS]; // 1, 2, 3, ... where not given.
} Classic;

// clang-format off
static const Classic CLASSICS[] = {
    {"Rosenbrock", {"10 * (b - a * a)", "1 - a"}, 2, 1, {-1.2, 1}, .optimum = 0},
    {"Freudenstein and Roth", {"-13 + a + ((5 - b) * b - 2) * b",
      "-29 + a + ((b + 1) * b - 14) * b"},
     2, 1, {0.5, -2}, .optimum = 48.9842},
    {"Powell badly scaled", {"1e4 * a * b - 1", "exp(-a) + exp(-b) - 1.0001"},
     2, 1, {0, 1}, .optimum = 0},
    {"Brown badly scaled", {"a - 1e6", "b - 2e-6", "a * b - 2"}, 2, 1, {1, 1}, .optimum = 0},
    {"Beale", {"1.5 - a * (1 - b)", "2.25 - a * (1 - b * b)", "2.625 - a * (1 - b * b * b)"},
     2, 1, {1, 1}, .optimum = 0},
    {"Jennrich and Sampson", {"2 + 2 * x - exp(a * x) - exp(b * x)"},
     2, 10, {0.3, 0.4}, .optimum = 124.362},
    {"Box", {"exp(-a * x / 10) - exp(-b * x / 10) - c * (exp(-x / 10) - exp(-x))"},
     3, 10, {0, 10, 20}, .optimum = 0},
    {"Powell singular", {"a + 10 * b", "sqrt(5) * (c - d)", "(b - 2 * c) * (b - 2 * c)",
      "sqrt(10) * (a - d) * (a - d)"},
     4, 1, {3, -1, 0, 1}, .optimum = 0},
    {"Brown and Dennis", {"pow(abs(a + b * x / 5 - exp(x / 5)), 2)"
      " + pow(abs(c + d * sin(x / 5) - cos(x / 5)), 2)"},
     4, 20, {25, 5, -5, -1}, .optimum = 85822.2},
    {"Bard", {"a + x / (b * (16 - x) + c * min(x, 16 - x))"},
     3, 15, {1, 1, 1}, .optimum = 8.21487e-3,
     .y = {0.14, 0.18, 0.22, 0.25, 0.29, 0.32, 0.35, 0.39, 0.37, 0.58, 0.73, 0.96, 1.34, 2.10,
      4.39}},
    {"Meyer", {"a * exp(b / (45 + 5 * x + c))"},
     3, 16, {0.02, 4000, 250}, .optimum = 87.9458,
     .y = {34780, 28610, 23650, 19630, 16370, 13720, 11540, 9744, 8261, 7030, 6005, 5147, 4427,
      3820, 3307, 2872}},
    {"Kowalik and Osborne", {"a * (x * x + b * x) / (x * x + c * x + d)"},
     4, 11, {0.25, 0.39, 0.415, 0.39}, .optimum = 3.07505e-4,
     {0.1957, 0.1947, 0.1735, 0.1600, 0.0844, 0.0627, 0.0456, 0.0342, 0.0323, 0.0235, 0.0246},
     {4, 2, 1, 0.5, 0.25, 0.167, 0.125, 0.1, 0.0833, 0.0714, 0.0625}},
    {"Osborne 1", {"a + b * exp(-10 * (x - 1) * d) + c * exp(-10 * (x - 1) * e)"},
     5, 33, {0.5, 1.5, -1, 0.01, 0.02}, .optimum = 5.46489e-5,
     .y = {0.844, 0.908, 0.932, 0.936, 0.925, 0.908, 0.881, 0.850, 0.818, 0.784, 0.751, 0.718,
      0.685, 0.658, 0.628, 0.603, 0.580, 0.558, 0.538, 0.522, 0.506, 0.490, 0.478, 0.467, 0.457,
      0.448, 0.438, 0.431, 0.424, 0.420, 0.414, 0.411, 0.406}},
    {"Misra1a", {"a * (1 - exp(-b * x))"},
     2, 14, {500, 1e-4}, .optimum = 0.12455138894,
     {10.07, 14.73, 17.94, 23.93, 29.61, 35.18, 40.02, 44.82, 50.76, 55.05, 61.01, 66.40, 75.47,
      81.78},
     {77.6, 114.9, 141.1, 190.8, 239.9, 289.0, 332.8, 378.4, 434.8, 477.3, 536.8, 593.1, 689.1,
      760.0}},
    {"Rat42", {"a / (1 + exp(b - c * x))"},
     3, 9, {100, 1, 0.1}, .optimum = 8.0565229338,
     {8.93, 10.8, 18.59, 22.33, 39.35, 56.11, 61.73, 64.62, 67.08},
     {9, 14, 21, 28, 42, 57, 63, 70, 79}},
    {"Rat43", {"a / pow(1 + exp(b - c * x), 1 / d)"},
     4, 15, {100, 10, 1, 1}, .optimum = 8786.404908,
     .y = {16.08, 33.83, 65.80, 97.20, 191.55, 326.20, 386.87, 520.53, 590.03, 651.92, 724.93,
      699.56, 689.96, 637.56, 717.41}},
};
// clang-format on

typedef struct {
    Graph graph;
    Samples samples;
    Solver solver;
} TestProblem;

static void set_up(const Classic *classic, TestProblem *problem)
{
    static const Parameter parameters[] = {{"a", 0}, {"b", 0}, {"c", 0}, {"d", 0}, {"e", 0}};
    static const char *const names[] = {"r0", "r1", "r2", "r3"};
    Definition outputs[MAX_OUTPUTS];
    Formula formula = {parameters, classic->unknowns, .outputs = outputs};
    for (int i = 0; i < MAX_OUTPUTS && classic->outputs[i]; i++) {
        outputs[formula.output_count++] = (Definition){names[i], classic->outputs[i]};
    }
    ASSERT_OK(formula_parse(&formula, &(InputNames){{"x"}, 1}, &test_arena, &problem->graph,
                            &test_error));
    ASSERT_OK(samples_create(&problem->graph, classic->points, &test_arena, &problem->samples,
                             &test_error));
    ASSERT_OK(solver_create(&problem->graph, &test_arena, &problem->solver, &test_error));
    for (int i = 0; i < classic->points; i++) {
        double x = classic->x[0] != 0 ? classic->x[i] : i + 1;
        samples_add(&problem->samples, &x, (const double[MAX_OUTPUTS]){classic->y[i]}, 1);
    }
}

// MINPACK takes its own finite differences of these, so it weights no derivative with our solver.
static int residuals(void *context, int count, int unknowns, const double *parameters,
                     double *values, int purpose)
{
    (void)unknowns;
    (void)purpose;
    TestProblem *problem = context;
    Evaluator *evaluator = &problem->solver.evaluator;
    int outputs = problem->graph.output_count;
    evaluator_set(evaluator, parameters, PRECISION_DOUBLE);
    evaluator_run(evaluator, problem->samples.inputs, 0, problem->samples.count);
    for (int i = 0; i < count; i++) {
        values[i] =
            evaluator_output(evaluator, i % outputs)[i / outputs] - problem->samples.values[i];
    }
    return 0;
}

Test(minpack, one_start_reaches_the_same_optimum)
{
    for (size_t i = 0; i < COUNT_OF(CLASSICS); i++) {
        const Classic *classic = &CLASSICS[i];
        TestProblem problem;
        set_up(classic, &problem);
        int count = classic->points * problem.graph.output_count;
        Solution ours = {0};
        double theirs[MOST_UNKNOWNS];
        for (int j = 0; j < classic->unknowns; j++) {
            ours.parameters[j] = theirs[j] = classic->start[j];
        }
        SolverSettings settings = {&problem.samples, 2, DEFAULT_ITERATIONS,
                                   .tolerance = DEFAULT_TOLERANCE};
        solver_minimise(&problem.solver, &settings, &ours);
        double sum = ours.error * ours.error * count;
        cr_expect(ours.has_converged, "%s", classic->name);
        cr_expect(fabs(sum - classic->optimum) <= 5e-6 * sum + 1e-16, "%s: %.9g", classic->name,
                  sum);

        double values[MOST_POINTS];
        double work[1000];
        int pivots[MOST_UNKNOWNS];
        for (int call = 0; call < 5; call++) { // One call's evaluations are too few for some.
            lmdif1(residuals, &problem, count, classic->unknowns, theirs, values, 1e-14, pivots,
                   work, COUNT_OF(work));
        }
        double their_error = solver_error(&problem.solver, &settings, theirs, PRECISION_DOUBLE);
        cr_expect(ours.error <= their_error * (1 + 1e-9) + 1e-12, "%s", classic->name);
        // MINPACK's differences leave it 4e-4 from Brown and Dennis's flat optimum.
        for (int j = 0; j < classic->unknowns; j++) {
            cr_expect(fabs(ours.parameters[j] - theirs[j]) <= 5e-4 * fabs(theirs[j]) + 1e-7,
                      "%s: %.9g, not %.9g", classic->name, ours.parameters[j], theirs[j]);
        }
    }
}
