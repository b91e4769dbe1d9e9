// A model and its target, as numbers. Each kind of target has a file that poses it.
#pragma once

#include "fit/fit.h"
#include "fit/samples.h"

typedef struct {
    const FitSpec *spec;
    Arena *arena;   // For what the fit keeps.
    Arena *scratch; // For the samples.
    Error *error;

    Fit *fit;           // Framing fills in its graph, domain, channels and description,
    int training_count; // and this.

    Samples training; // Sampling fills these in, and the fit's errors.measured_on.
    Samples dense;    // What the error is measured on.
    Samples closed;   // Empty where the dense ones hold the domain's edges.
} Problem;

// Framing is quick, and finds all that the spec can have wrong. Sampling does the work.
bool table_frame(Problem *problem);
bool table_sample_truth(Problem *problem, const Compute *compute);

bool function_frame(Problem *problem); // A curve or an expression.
bool function_sample(Problem *problem);

bool columns_frame(Problem *problem); // A CSV file's. It fills in the samples too.

// Parses the model into the fit's graph.
bool problem_parse_model(Problem *problem, const InputNames *inputs);

// The fit's description: `subject`, then each input's range.
bool problem_describe(Problem *problem, const char *subject);
