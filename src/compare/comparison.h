// A table against what could stand in for it: fits, other tables, and the true integral.
//
// An error is candidate - table, where the table's texels stand. That of sheen is relative where
// the table's value is above 1.
#pragma once

#include "fit/fit.h"
#include "integrate/channel_set.h"
#include "integrate/table.h"

enum {
    MAX_CANDIDATES = 64,
    MAX_FIT_LATTICE = 512, // Along each side. Fits are smooth, so a larger table is thinned out.
    MAX_SKETCH_SIZE = 128,
};

#define DIELECTRIC_F0 0.04

typedef enum {
    CANDIDATE_FIT,
    CANDIDATE_TABLE, // Read as a shader reads it: bilinear, and clamped.
    CANDIDATE_TRUTH, // For the table's visibility term.
} CandidateKind;

typedef struct {
    CandidateKind kind;
    const char *name; // Users' text. NULL for the true integral.
    const Fit *fit;   // Of a table's channels.
    const Table *table;
} Candidate;

typedef struct {
    const char *name; // Users' text.
    const Table *table;
    const Candidate *candidates;
    int candidate_count; // 1 to MAX_CANDIDATES.
    double max_error;    // The limit on every candidate's largest error, or 0 for none.
} ComparisonSpec;

// Both are NaN where the channels do not give this error.
typedef struct {
    double rms, max;
} Deviation;

// One plane of floats for each channel of a set, and NULL for the others. The planes' rows go up
// in roughness and their columns in n_dot_v. NaN stands where nothing was compared.
typedef struct {
    float *planes[CHANNEL_COUNT];
} Sheets;

// Some of the table's texels, its outermost among them, in one orientation for every convention.
typedef struct {
    int columns, rows; // 1 to MAX_SKETCH_SIZE.
    double n_dot_v[MAX_SKETCH_SIZE], roughness[MAX_SKETCH_SIZE];
    Sheets values; // Of every channel that the table holds or implies.
} Sketch;

typedef struct {
    Candidate candidate; // With its name filled in.
    ChannelSet channels; // Those in common: a and b wherever both sides hold or imply them.
    size_t texel_count;  // That were compared.
    size_t not_finite;   // Texels left out, since one side is NaN or infinite there.
    Deviation pooled;
    Deviation by_channel[CHANNEL_COUNT];
    ChannelId worst_channel;
    Surface worst_at;
    double energy_gain;          // How far the candidate's e passes 1; NaN if it has no e.
    Deviation dielectric, metal; // Of F0 a + b, for DIELECTRIC_F0 and for F0 = 1.
    bool is_good_enough;         // By the comparison's tolerance.
    Sheets errors;               // At the sketch's texels.
} Score;

// What counts as good enough to stand in for the table.
typedef struct {
    double rms, max, energy_gain;
} Tolerance;

typedef enum {
    ANSWER_NO,
    ANSWER_PARTLY,
    ANSWER_YES,
} Answer;

typedef struct {
    const char *name;
    Layout layout;
    ChannelSet channels; // That a shader takes from the table.
    double energy_gain;  // The table's own.
    double max_error;
    Tolerance tolerance;
    Answer answer;       // Can the texture go? Without fits: do the candidates agree with it?
    const char *verdict; // One sentence. Holds users' text.
    int score_count;
    Score *scores; // In the order of the candidates.
    Sketch sketch;
} Comparison;

// The result points into the arena, and at the candidates' names, fits and tables. A candidate
// with no channel in common with the table is STATUS_BAD_INPUT.
bool comparison_run(const ComparisonSpec *spec, const Compute *compute, Arena *arena,
                    Comparison *comparison, Error *error);

// STATUS_CHECK_FAILED if there is a limit, and a candidate passes it or a texel is not finite.
bool comparison_check_limit(const Comparison *comparison, Error *error);

// For a terminal of 100 columns: the table's convention, a row a candidate, and the verdict.
void comparison_write_text(const Comparison *comparison, Buffer *out);

// The members of an open object.
void comparison_write_json(const Comparison *comparison, JsonWriter *json);

// Where a score does not cover the whole table, says what it covers, as in "sheen only, from
// roughness 0.1 up". Otherwise prints nothing.
void score_describe_scope(const Comparison *comparison, const Score *score, Buffer *out);
