// Runs a config: tables, then fits, environments and reports.
#pragma once

#include "compare/comparison.h"
#include "config/config.h"
#include "integrate/probe.h"
#include "pipeline/delivery.h"

typedef struct {
    Compute compute;
    const char *output_dir; // Replaces the config's, and is relative to the current folder.
    const char *depfile;
    bool only_check; // Write nothing, and fail if an output is stale or missing.
} BakeOptions;

// Each `parcels` is the first of the item's outputs, in the order in which they are made.
typedef struct {
    Parcel *parcels;
    Table table; // Its values are kept only for a report.
    ProbeResult probe;
} BakedLut;

typedef struct {
    Parcel *parcels;
    FitSpec spec;
    Fit fit;
} BakedFit;

typedef struct {
    Parcel *parcels;
    const char *source;
    Environment environment; // Its texels are kept only for a report.
} BakedEnvironment;

// What a run has found so far. It starts as {.options = ...}; free it, after a failure too.
typedef struct {
    BakeOptions options;
    const char *config_path; // NULL for a config from the command line.
    Config config;

    BakedLut *luts;
    int luts_done;
    BakedFit *fits;
    int fits_done;
    BakedEnvironment *environments;
    int environments_done;
    const Convergence *convergence;
    Comparison *comparisons; // One for each table, if there is a report.
    int comparisons_done;
    Parcel *report_parcels;

    Delivery delivery;
    bool is_complete; // Every output has been made, in memory.
    Notes notes;
    Buffer fit_log;
    TruthCache truth;
    Arena arena;
} Bake;

// Reads a config file into bake->config.
bool bake_load(Bake *bake, const char *path, Error *error);

// Makes every output of bake->config in memory, for delivery_write or delivery_check.
bool bake_run(Bake *bake, Error *error);

void bake_free(Bake *bake);
