// A model and its sampled target. Each kind of target has its own *_problem.c.
#pragma once

#include "core/fit/fit.h"
#include "core/fit/samples.h"

typedef struct {
    const FitSpec *spec;
    Arena *arena;   // For what the fit keeps.
    Arena *scratch; // For the samples.
    Error *error;
    Notes *notes;           // Optional.
    const Compute *compute; // For sampling and fitting.

    Fit *fit;           // Setup fills in its graph, domain, channels and description.
    int training_count; // Setup fills this in too.

    Samples training; // Sampling fills these in, and the fit's errors.measured_on.
    Samples dense;    // What the error is measured on.
    Samples closed;   // On or near the domain's edges, where `dense` is not. It may be empty.

    int image_channels[MAX_OUTPUTS]; // Of an image target: the one for each output.
} Problem;

// Setup is quick and finds every error in the spec. Sampling does the expensive work.
bool table_setup(Problem *problem);
bool table_sample_target(Problem *problem);
bool table_sample_texels(Problem *problem); // For table_sample_target.

bool image_setup(Problem *problem);
bool image_sample(Problem *problem);
int trained_texel_count(int width, int height);

bool function_setup(Problem *problem); // A curve or an expression.
bool function_sample(Problem *problem);

bool columns_setup(Problem *problem); // For a CSV file.
bool columns_sample(Problem *problem);

typedef struct {
    const char *names[MAX_OUTPUTS];
    int count;
} OutputNames;

// Parses the model into the fit's graph. A model that is yet to be searched for gets the target's
// `outputs`, each 0.
bool problem_parse_model(Problem *problem, const InputNames *inputs, const OutputNames *outputs);

// Finds the target's column or channel for each of the graph's outputs. Without a list, it is the
// one of the output's name. In a list, names that match pair up, and the rest pair in order.
bool problem_pair_outputs(const Problem *problem, const char *const *listed, int count,
                          const char **paired);

// Sets the fit's description: the text, then each input's range.
PRINTF_LIKE(2, 3) bool problem_describe(Problem *problem, const char *format, ...);
