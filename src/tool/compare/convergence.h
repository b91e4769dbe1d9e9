// A study of stages 1 and 2: how a table's error falls with its sample count, for each sequence
// under each sampler.
#pragma once

#include "core/table/table.h"

enum {
    MIN_CONVERGENCE_COUNTS = 2,
    MAX_CONVERGENCE_COUNTS = 32,
    MAX_CONVERGENCE_SIZE = 32,
    CONVERGENCE_SEEDS = 8, // A seeded sequence's errors are pooled over this many seeds.
};

// A table of any size has a row at or above this roughness.
#define MAX_CONVERGENCE_MIN_ROUGHNESS 0.5

typedef struct {
    const Visibility *visibility;
    int size; // Of the square table: 1 to MAX_CONVERGENCE_SIZE.
    // Smoother rows are left out. Uniform sampling almost never hits their narrow lobes, so their
    // error would hide the rate of convergence.
    double min_roughness;
    uint32_t seed;
    int count;                           // MIN_CONVERGENCE_COUNTS to MAX_CONVERGENCE_COUNTS.
    int samples[MAX_CONVERGENCE_COUNTS]; // Rising, each from 1 to MAX_SAMPLES.
} ConvergenceSettings;

typedef struct {
    const Sequence *sequence;
    const Sampler *sampler;
    double rms[MAX_CONVERGENCE_COUNTS]; // Against the true integral, a and b pooled.
    double max[MAX_CONVERGENCE_COUNTS];
    double order; // The rms falls as samples^-order.
} ConvergenceCurve;

typedef struct {
    ConvergenceSettings settings;
    int curve_count;
    ConvergenceCurve *curves;
} Convergence;

ConvergenceSettings convergence_defaults(void);

// Rejects sample counts that do not increase or would take too long. convergence_run also calls it.
bool convergence_check(const ConvergenceSettings *settings, Error *error);

bool convergence_run(const ConvergenceSettings *settings, const Compute *compute, Arena *arena,
                     Convergence *study, Error *error);

void convergence_write_text(const Convergence *study, Buffer *out);

// Writes members into a JSON object that the caller has opened.
void convergence_write_json(const Convergence *study, JsonWriter *json);
