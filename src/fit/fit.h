// Stage 4: a model's best coefficients for a target, with their error and cost.
#pragma once

#include "base/notes.h"
#include "compute/compute.h"
#include "fit/model.h"
#include "fit/target.h"
#include "integrate/table.h"

enum {
    MAX_FIT_POINTS = 1 << 20,
    MAX_FIT_STARTS = 1000,
    MAX_FIT_ITERATIONS = 100000,
};

// Of values * (parameters^2 + 8 nodes): about a second for each iteration.
#define MAX_ITERATION_WORK 2e9

typedef enum {
    COEFFICIENTS_FITTED,
    COEFFICIENTS_AS_GIVEN, // As published, or as the user wrote them: they are only measured.
} Coefficients;

// The true integrals that the last fit to a table needed, for the next. It changes no result.
typedef struct {
    Arena arena; // The caller frees it.
    Table table;
} TruthCache; // Starts as {0}.

// Zero is the default of everything but the target and the model.
typedef struct {
    Target target;
    const Model *model;
    Coefficients coefficients;
    const Objective *objective;
    bool is_relative;   // Fit and measure (model - target) / target.
    int points;         // Along each input of a curve or an expression: 2 to MAX_FIT_POINTS.
    int starts;         // 1 to MAX_FIT_STARTS. The first is the model's own values.
    uint32_t seed;      // Of the other starts.
    int max_iterations; // 1 to MAX_FIT_ITERATIONS.
    double max_error;   // The fit fails if its errors.max is above this.
    Buffer *log;        // Gets a line for each iteration, also when the fit fails.
    TruthCache *cache;  // Optional.
} FitSpec;

typedef struct {
    double size;
    int output;
    double inputs[MAX_INPUTS];
} WorstError;

// Of the emitted float code, with all outputs pooled.
typedef struct {
    bool is_relative;
    const char *measured_on; // As in "128 x 128 texel centres".
    double rms;
    WorstError max;
    WorstError closed_max; // With the domain's edges and corners too.
    double half_rms;       // With every value in fp16. Infinite if one overflows or is NaN.
    double half_max;
} FitErrors;

// Some of the measured points, for a plot. Each has a value for every output, interleaved.
typedef struct {
    int count;            // 0 unless there is just one input.
    const double *inputs; // Rising.
    const double *target;
    const double *fitted;
} FitTrace;

typedef struct {
    const Model *model;
    Target target;
    const char *description; // The target, its domain and convention. May hold users' text.

    // For a table, the inputs are n_dot_v and roughness, and the outputs are channels, in the
    // table's order: a model of a and b gives b and e where the table holds those.
    Graph graph;
    const Channel *channels[MAX_OUTPUTS]; // Of each output. NULL for other targets.
    float coefficients[MAX_PARAMETERS];
    Interval domain[MAX_INPUTS];  // Proven free of poles and NaN.
    Interval ranges[MAX_OUTPUTS]; // Of each output, on the closed domain.

    const Objective *objective; // NULL where the coefficients are as given.
    FitErrors errors;
    FitTrace trace;
    int cost;
} Fit;

// Parses the model against the target and checks the limits, at once: what a config can get wrong.
bool fit_check(const FitSpec *spec, Error *error);

// The fit points into the arena, and at what the spec points at. One that does not converge, has an
// idle parameter, a pole or NaN, or passes max_error, is STATUS_CHECK_FAILED. `notes` may be NULL.
bool fit_run(const FitSpec *spec, const Compute *compute, Arena *arena, Fit *fit, Notes *notes,
             Error *error);

// A built-in model of a table, against a visibility term. A split-sum model gives a and b.
bool fit_spec_of_builtin(const Model *model, Coefficients coefficients,
                         const Visibility *visibility, FitSpec *spec, Error *error);

// What a table's fit gives as float code: graph.output_count values a surface, interleaved.
bool fit_evaluate(const Fit *fit, const Surface *surfaces, int count, float *values, Error *error);
