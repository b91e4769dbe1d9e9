// The state of one run: its config, its files and its results. pipeline.h runs it.
#pragma once

#include "core/table/lobe_distance.h"
#include "core/table/probe.h"
#include "core/table/sampled_error.h"
#include "tool/compare/comparison.h"
#include "tool/config/config.h"
#include "tool/pipeline/file_set.h"

typedef struct {
    Compute compute;
    const char *output_dir; // Replaces the config's, and is relative to the current folder.
    const char *depfile;
    bool only_check; // Write nothing, and fail if an output is stale or missing.
    bool for_json;   // The summary is JSON, which always has every map's figures.
} BakeOptions;

typedef struct {
    Table table;       // Its values are kept only for a report.
    ProbeResult probe; // For fitted texels, of the true values that `sampled` is measured against.
    SampledError sampled;
    SampledError halfway;    // Between the points of `sampled`.
    bool is_sampled_in_full; // Otherwise `sampled` is an estimate, and there is no `halfway`.
    LobeDistances lobes;     // In place of both, for a table of fitted lobes.
} BakedLut;

// What max_error limits: the probes' worst, or for fitted texels the sampled error.
ProbeResult lut_gated_error(const BakedLut *baked);

typedef struct {
    FitSpec spec;
    Fit fit;
} BakedFit;

typedef struct {
    struct EnvironmentSource *source; // See environment_source.h.
    Environment environment;          // Its texels are kept only for a report.
    FilteredMap tiles[MAX_TILES];     // Of the engine's atlas, if that is an output.
    int tile_count;
    double clamp_removed[3]; // The share of the source's red, green and blue.
} BakedEnvironment;

// Starts as {.options = ...}. Free it after a failure too. Each *_done counts the items that have
// results, so that the summary of a failed run can still show them.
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

    FileSet files;
    bool is_complete; // Every output has been made, in memory.
    Notes notes;
    Buffer fit_log;
    TruthCache truth;
    Arena arena;
} Bake;

// Reads a config file into bake->config.
bool bake_load(Bake *bake, const char *path, Error *error);

void bake_free(Bake *bake);

// Sets options.output_dir from the config, unless the caller has set it.
bool bake_find_output_dir(Bake *bake, Error *error);

// Declares an input that the config names, and returns its path from the current folder, or NULL.
const char *bake_add_input(Bake *bake, const char *path, Error *error);

// Declares a file in the output folder. An error is placed at `setting`.
bool bake_add_output(Bake *bake, const Setting *setting, const char *path, OutputFile **file,
                     Error *error);

// Declares one file for each output, and sets its `file`.
bool bake_add_outputs(Bake *bake, Outputs *outputs, Error *error);

// Puts the item's place and name before the error's message.
bool fail_item(const Setting *item, const char *name, Error *error);

// Returns the file's text as UTF-8 in the arena, or NULL.
typedef char *TextDecoder(Bytes bytes, Arena *arena, Error *error);
char *read_text_file(const char *path, uint64_t max_size, TextDecoder *decode, Arena *arena,
                     Error *error);
