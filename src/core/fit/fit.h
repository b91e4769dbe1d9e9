// Stage 4: a model's best coefficients for a target, with their error and cost.
#pragma once

#include "core/fit/model.h"
#include "core/fit/target.h"
#include "core/table/table.h"
#include "support/base/notes.h"
#include "support/compute/compute.h"

enum {
    MAX_FIT_POINTS = 1 << 20,
    MAX_FIT_STARTS = 1000,
    MAX_FIT_ITERATIONS = 100000,
    MAX_SEARCHED_COST = 64,
    MAX_SEARCHED_INPUTS = 2,
};

// The limit on values * (parameters^2 + 8 nodes). An iteration then takes about a second.
#define MAX_ITERATION_WORK 2e9

typedef enum {
    COEFFICIENTS_FITTED,
    COEFFICIENTS_AS_GIVEN, // The published or user's values are measured without fitting.
} Coefficients;

// Keeps the true integrals of the last table fit for reuse by the next. It changes no result.
typedef struct {
    Arena arena; // The caller frees it.
    Table table;
} TruthCache; // Starts as {0}.

// Every member but `target` and `model` takes its default when it is zero.
typedef struct {
    Target target;
    const Model *model;
    Coefficients coefficients;
    const Objective *objective;
    bool is_relative;   // Fit and measure (model - target) / target.
    int points;         // Along each input of a curve or an expression: 2 to MAX_FIT_POINTS.
    int starts;         // 1 to MAX_FIT_STARTS. The first is the model's own values.
    uint32_t seed;      // Seeds the random restarts.
    int max_iterations; // 1 to MAX_FIT_ITERATIONS.
    double max_error;   // The fit fails if its errors.max is above this.
    int max_cost;       // For AUTO_MODEL, which needs it: 1 to MAX_SEARCHED_COST.
    double effort;      // For AUTO_MODEL: multiplies the length of the search.
    Buffer *log;        // Gets a line for each iteration, also when the fit fails.
    TruthCache *cache;  // Optional.
} FitSpec;

typedef struct {
    double size;
    int output;
    double inputs[MAX_INPUTS];
} WorstError;

// The errors of the emitted float code, with all outputs pooled.
typedef struct {
    bool is_relative;
    const char *measured_on; // As in "128 x 128 texel centres".
    int left_out;            // Points where the formula is not finite. A fitted formula has none.
    double rms;
    WorstError max;
    WorstError closed_max; // With the domain's edges and corners too.
    double half_rms;       // With every value in fp16. Infinite if one overflows or is NaN.
    double half_max;
} FitErrors;

// Some of the measured points, for a plot. Each has a value for every output, interleaved.
typedef struct {
    int count;            // 0 unless there is just one input.
    const double *inputs; // In increasing order.
    const double *target;
    const double *fitted;
} FitTrace;

// A formula that a search found, and that no cheaper one matches: a point of the Pareto front.
typedef struct {
    Model model; // Its parameters have their fitted values.
    int cost;
    double rms, max;
} FrontPoint;

typedef struct {
    const Model *model;
    Target target;
    const char *description; // The target, domain and convention. May hold the user's text.

    // For a table, the inputs are n_dot_v and roughness, and the outputs are channels, in the
    // table's order: a model of a and b gives b and e where the table holds those.
    Graph graph;
    const Channel *channels[MAX_OUTPUTS]; // Of each output. NULL for other targets.
    float coefficients[MAX_PARAMETERS];
    Interval domain[MAX_INPUTS];  // Proven free of poles and NaN, unless a note says otherwise.
    Interval ranges[MAX_OUTPUTS]; // Of each output, on the closed domain.

    const Objective *objective; // NULL where the coefficients are as given.
    bool is_drifting;           // The error has settled, but the coefficients still move.
    FitErrors errors;
    FitTrace trace;
    int cost;

    // Only for a model that was searched for. The costs rise, and the last point is this fit.
    const FrontPoint *front;
    int front_count;
    int max_cost;
} Fit;

// Checks a spec without fitting: parses the model against the target and checks the limits.
bool fit_check(const FitSpec *spec, Error *error);

// The fit points into the arena and into the spec's data. Fails with STATUS_CHECK_FAILED if the fit
// does not converge, has a parameter without effect, has a pole or NaN, or exceeds max_error.
// `notes` may be NULL.
bool fit_run(const FitSpec *spec, const Compute *compute, Arena *arena, Fit *fit, Notes *notes,
             Error *error);

// Makes the spec that fits a built-in table model to a visibility term. A split-sum model gives a
// and b.
bool fit_spec_of_builtin(const Model *model, Coefficients coefficients,
                         const Visibility *visibility, FitSpec *spec, Error *error);

// Evaluates a table's fit in floats. Writes graph.output_count values for each point.
bool fit_evaluate(const Fit *fit, const ShadingPoint *points, int count, float *values,
                  Error *error);
