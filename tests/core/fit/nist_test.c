// NIST's Statistical Reference Datasets for nonlinear regression: 27 problems, each from two
// starts, against the certified values and against MINPACK.
#include <cminpack.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "core/expr/evaluate.h"
#include "core/fit/fit.h"
#include "helpers/helpers.h"

enum {
    MOST_UNKNOWNS = 9,
    MOST_ROWS = 250,
};

#define CHWIRUT "exp(-b1*x) / (b2 + b3*x)"
#define GAUSS "b1*exp(-b2*x) + b3*exp(-(x-b4)*(x-b4)/(b5*b5)) + b6*exp(-(x-b7)*(x-b7)/(b8*b8))"
#define LANCZOS "b1*exp(-b2*x) + b3*exp(-b4*x) + b5*exp(-b6*x)"
#define CUBICS "(b1 + b2*x + b3*x*x + b4*x*x*x) / (1 + b5*x + b6*x*x + b7*x*x*x)"

static const Definition MODELS_OF_NIST[] = {
    {"Bennett5", "b1 * pow(b2 + x, -1/b3)"},
    {"BoxBOD", "b1 * (1 - exp(-b2*x))"},
    {"Chwirut1", CHWIRUT},
    {"Chwirut2", CHWIRUT},
    {"DanWood", "b1 * pow(x, b2)"},
    {"ENSO", "b1 + b2*cos(2*pi*x/12) + b3*sin(2*pi*x/12) + b5*cos(2*pi*x/b4) + b6*sin(2*pi*x/b4)"
             " + b8*cos(2*pi*x/b7) + b9*sin(2*pi*x/b7)"},
    {"Eckerle4", "b1/b2 * exp(-0.5 * ((x-b3)/b2) * ((x-b3)/b2))"},
    {"Gauss1", GAUSS},
    {"Gauss2", GAUSS},
    {"Gauss3", GAUSS},
    {"Hahn1", CUBICS},
    {"Kirby2", "(b1 + b2*x + b3*x*x) / (1 + b4*x + b5*x*x)"},
    {"Lanczos1", LANCZOS},
    {"Lanczos2", LANCZOS},
    {"Lanczos3", LANCZOS},
    {"MGH09", "b1 * (x*x + x*b2) / (x*x + x*b3 + b4)"},
    {"MGH10", "b1 * exp(b2 / (x + b3))"},
    {"MGH17", "b1 + b2*exp(-x*b4) + b3*exp(-x*b5)"},
    {"Misra1a", "b1 * (1 - exp(-b2*x))"},
    {"Misra1b", "b1 * (1 - pow(1 + b2*x/2, -2))"},
    {"Misra1c", "b1 * (1 - pow(1 + 2*b2*x, -0.5))"},
    {"Misra1d", "b1*b2*x / (1 + b2*x)"},
    {"Nelson", "b1 - b2*x * exp(-b3*t)"},
    {"Rat42", "b1 / (1 + exp(b2 - b3*x))"},
    {"Rat43", "b1 / pow(1 + exp(b2 - b3*x), 1/b4)"},
    {"Roszman1", "b1 - b2*x - atan(b3 / (x - b4)) / pi"},
    {"Thurber", CUBICS},
};

typedef struct {
    const char *name;
    Parameter start[MOST_UNKNOWNS];
    double certified[MOST_UNKNOWNS];
    int rows;
    double inputs[MOST_ROWS][2], y[MOST_ROWS];
    Definition output;
    Model model;
    Buffer csv;
    Evaluator evaluator;
} Dataset;

static void read_dataset(const Definition *entry, int start, Dataset *set)
{
    static const char *const names[] = {"b1", "b2", "b3", "b4", "b5", "b6", "b7", "b8", "b9"};
    *set = (Dataset){.name = entry->name, .output = {"y", entry->text}};
    Formula *formula = &set->model.formula;
    *formula = (Formula){set->start, .outputs = &set->output, .output_count = 1};
    const char *path = arena_printf(&test_arena, &test_error, "nist/%s.dat", entry->name);
    const char *at = (const char *)read_shared_file(path).data;
    buffer_print(&set->csv, "y,x,t\n");
    for (int line = 1; *at; line++, at += strcspn(at, "\n"), at += *at == '\n') {
        char text[200];
        snprintf(text, sizeof text, "%.*s", (int)strcspn(at, "\n"), at);
        double v[3] = {0};
        if (line > 60 && sscanf(text, "%lf %lf %lf", &v[0], &v[1], &v[2]) >= 2) {
            double y = set->y[set->rows] = strcmp(set->name, "Nelson") == 0 ? log(v[0]) : v[0];
            memcpy(set->inputs[set->rows++], v + 1, 2 * sizeof v[0]);
            buffer_printf(&set->csv, "%.17g,%.17g,%.17g\n", y, v[1], v[2]);
        } else if (sscanf(text, " b%*d = %lf %lf %lf", &v[0], &v[1], &v[2]) == 3) {
            int j = formula->parameter_count++;
            set->start[j] = (Parameter){names[j], v[start]};
            set->certified[j] = v[2];
        }
    }
}

// Of the worst parameter.
static double correct_digits(const Dataset *set, const double *parameters)
{
    double digits = 11;
    for (int j = 0; j < set->model.formula.parameter_count; j++) {
        double error = fabs(parameters[j] / set->certified[j] - 1);
        digits = isnan(error) ? 0 : fmin(digits, -log10(error));
    }
    return digits;
}

// Negative if the fit failed. 0 starts is the default.
static double our_digits(const Dataset *set, int starts)
{
    FitSpec spec = {.target = {TARGET_CSV, .csv = {set->name, .text = buffer_text(&set->csv)}},
                    .model = &set->model,
                    .starts = starts};
    Fit fit;
    Compute compute = compute_default();
    if (!fit_run(&spec, &compute, &test_arena, &fit, NULL, &test_error)) {
        return -1;
    }
    double parameters[MOST_UNKNOWNS] = {0};
    for (int j = 0; j < fit.graph.parameter_count; j++) {
        parameters[j] = fit.coefficients[j];
    }
    return fmax(correct_digits(set, parameters), 0);
}

// NOLINTNEXTLINE(readability-function-size): MINPACK sets the parameters.
static int for_minpack(void *context, int rows, int unknowns, const double *parameters,
                       double *residuals, double *jacobian, int stride, int purpose)
{
    Dataset *set = context;
    evaluator_set(&set->evaluator, parameters, PRECISION_DOUBLE);
    for (int i = 0; i < rows; i++) {
        evaluator_run(&set->evaluator, set->inputs[i], 0, 1);
        if (purpose == 1) {
            residuals[i] = evaluator_output(&set->evaluator, 0)[0] - set->y[i];
            continue;
        }
        evaluator_linearise(&set->evaluator);
        Batch *gradient = evaluator_gradient(&set->evaluator, 0);
        for (int j = 0; j < unknowns; j++) {
            jacobian[j * stride + i] = gradient[j][0];
        }
    }
    return 0;
}

// MINPACK at its best: exact derivatives, tight tolerances, and as many evaluations as it wants.
static double minpack_digits(Dataset *set)
{
    Graph graph;
    ASSERT_OK(formula_parse(&set->model.formula, &(InputNames){{"x", "t"}, 2}, &test_arena, &graph,
                            &test_error));
    ASSERT_OK(evaluator_create(&graph, &test_arena, &set->evaluator, &test_error));
    double parameters[MOST_UNKNOWNS] = {0};
    for (int j = 0; j < graph.parameter_count; j++) {
        parameters[j] = set->start[j].value;
    }
    double jacobian[MOST_ROWS * MOST_UNKNOWNS];
    double work[7][MOST_ROWS];
    int pivots[MOST_UNKNOWNS];
    int calls[2];
    lmder(for_minpack, set, set->rows, graph.parameter_count, parameters, work[0], jacobian,
          set->rows, 1e-15, 1e-15, 0, 100000, work[1], 1, 100, 0, &calls[0], &calls[1], pivots,
          work[2], work[3], work[4], work[5], work[6]);
    return correct_digits(set, parameters);
}

Test(nist, the_default_settings_give_six_digits_in_all_54)
{
    for (size_t i = 0; i < 2 * COUNT_OF(MODELS_OF_NIST); i++) {
        Dataset set;
        read_dataset(&MODELS_OF_NIST[i / 2], i % 2, &set);
        double digits = our_digits(&set, 0);
        cr_expect(digits >= 6, "%s from start %zu: %.1f digits %s", set.name, i % 2 + 1, digits,
                  digits < 0 ? test_error.message : "");
        buffer_free(&set.csv);
    }
}

Test(nist, one_start_solves_as_many_as_minpack_and_succeeds_only_when_right)
{
    int ours = 0;
    int theirs = 0;
    for (size_t i = 0; i < 2 * COUNT_OF(MODELS_OF_NIST); i++) {
        Dataset set;
        read_dataset(&MODELS_OF_NIST[i / 2], i % 2, &set);
        double digits = our_digits(&set, 1);
        cr_expect(digits >= 6 || digits < 0, "%s from start %zu: success with %.1f digits",
                  set.name, i % 2 + 1, digits);
        ours += digits >= 4;
        theirs += minpack_digits(&set) >= 4;
        buffer_free(&set.csv);
    }
    cr_log_info("to four digits: we solve %d, and MINPACK %d", ours, theirs);
    cr_assert(theirs >= 50 && ours >= theirs, "we solve %d, and MINPACK %d", ours, theirs);
}
