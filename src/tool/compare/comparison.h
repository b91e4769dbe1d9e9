// Compares a table with candidates to replace it: fits, other tables and the true integral.
//
// There are two sets of scores. The sampled ones are what a shader sees: the table, filtered, and
// each other candidate, less the true integral, on the grid of sampled_error.h. The others are each
// candidate less the table, at the table's texels. The error of an unbounded channel is relative
// where the value that is subtracted exceeds 1.
#pragma once

#include "core/fit/fit.h"
#include "core/table/channel_set.h"
#include "core/table/lobe_distance.h"

enum {
    MAX_CANDIDATES = 64,
    MAX_FIT_GRID_SIZE = 512, // Per side. Fits are smooth, so a larger table is subsampled.
    MAX_PREVIEW_SIZE = 86,   // Every third point of the sampled grid, from edge to edge.
};

#define DIELECTRIC_F0 0.04

typedef enum {
    CANDIDATE_FIT,
    CANDIDATE_TABLE, // Read as a shader reads it: bilinear, and clamped.
    CANDIDATE_TRUTH, // For the table's visibility term.
} CandidateKind;

typedef struct {
    CandidateKind kind;
    const char *name; // From the user, so escape it. NULL for the true integral.
    const Fit *fit;   // Of a table's channels.
    const Table *table;
    const char *findings; // What is known to be wrong with a table's pixels, or NULL.
} Candidate;

typedef struct {
    const char *name; // From the user, so escape it.
    const Table *table;
    const Candidate *candidates;
    int candidate_count;  // 1 to MAX_CANDIDATES.
    double max_error;     // The limit on every candidate's largest error, or 0 for none.
    const char *findings; // As a candidate's.
    const char *origin;   // Optional words on the layout or the values, to follow the convention.
} ComparisonSpec;

// Both are NaN if the compared channels do not determine this error.
typedef struct {
    double rms, max;
} Deviation;

// One plane of floats for each channel of a set, and NULL for the others. Roughness increases with
// the row and n_dot_v with the column. A texel that was not compared is NaN.
typedef struct {
    float *planes[CHANNEL_COUNT];
} ChannelPlanes;

// A table subsampled for pictures, edges included, in the same orientation for every convention.
typedef struct {
    int columns, rows; // 1 to MAX_PREVIEW_SIZE.
    double n_dot_v[MAX_PREVIEW_SIZE], roughness[MAX_PREVIEW_SIZE];
    double ior;           // Of the slice that it shows. 0 for a table of one slice.
    ChannelPlanes values; // Of every channel that the table holds or implies.
} Preview;

typedef struct Score {
    Candidate candidate; // With its name filled in.
    ChannelSet channels; // Those in common: a and b wherever both sides hold or imply them.
    size_t texel_count;  // The texels that were compared.
    size_t not_finite;   // Texels left out, since one side is NaN or infinite there.
    Deviation pooled;
    Deviation by_channel[CHANNEL_COUNT];
    ChannelId worst_channel;
    ShadingPoint worst_at;
    double energy_gain;          // How far the candidate's e exceeds 1; NaN if it has no e.
    Deviation dielectric, metal; // Of F0 a + b, for DIELECTRIC_F0 and for F0 = 1.
    ChannelPlanes errors;        // At the preview's texels.

    // The candidate's sampled score, which for the true integral is the table's. A sampled score
    // points at itself.
    struct Score *sampled;
    Deviation table_in_scope; // The table's sampled error in this score's channels and scope.
    bool is_unfiltered;       // Of a table: every point falls on a texel, so none is between them.
    bool is_good_enough;

    LobeDistances lobes; // In place of the figures above, in a comparison of lobes.
} Score;

// Scores against one reference, at the same points.
typedef struct {
    Layout layout;   // The points.
    Preview preview; // Of the reference.
    int count;
    Score *scores;
} ScoreSet;

// The largest errors with which a candidate is good enough.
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
    const char *origin;
    Layout layout;
    ChannelSet channels; // The channels that a shader reads from the table.
    double max_error;
    Tolerance tolerance; // Of the closest fit, if there are fits: it depends on a fit's channels.
    // Whether fits can replace the table, or without fits, whether the candidates agree with it.
    Answer answer;
    const char *verdict; // A paragraph, which includes names from the user.
    ScoreSet sampled;    // The table, and then the candidates other than the true integral.
    // In the order of the candidates. Fitted texels differ from the integral on purpose, so if a
    // table has them, these too are measured on the sampled grid.
    ScoreSet against_table;
    bool has_fitted_texels;
    bool is_of_lobes; // See lobes.h.
} Comparison;

// The result points into the arena, and at the candidates' names, fits and tables. A candidate
// with no channel in common with the table is STATUS_BAD_INPUT.
bool comparison_run(const ComparisonSpec *spec, const Compute *compute, Arena *arena,
                    Comparison *comparison, Error *error);

// The table's own sampled score.
static inline const Score *comparison_table(const Comparison *comparison)
{
    return &comparison->sampled.scores[0];
}

// The score that decides whether a candidate is good enough: for a fit, the sampled one.
static inline const Score *score_judged(const Score *score)
{
    return score->candidate.kind == CANDIDATE_FIT ? score->sampled : score;
}

// Fails with STATUS_CHECK_FAILED if there is a limit and a candidate exceeds it or has a texel that
// is not finite.
bool comparison_check_limit(const Comparison *comparison, Error *error);

// The table's size and convention, and where they come from.
void comparison_describe_table(const Comparison *comparison, Buffer *out);

// What a set's errors are differences of, and where they are measured, in a sentence.
void comparison_describe_set(const Comparison *comparison, const ScoreSet *set, Buffer *out);

// Writes the table's convention, one row for each score and the verdict, in 100 columns.
void comparison_write_text(const Comparison *comparison, Buffer *out);

// The same in two parts, for a caller that has more to say before the verdict.
void comparison_write_figures(const Comparison *comparison, Buffer *out);
void comparison_write_verdict(const Comparison *comparison, Buffer *out);

// Writes members into a JSON object that the caller has opened.
void comparison_write_json(const Comparison *comparison, JsonWriter *json);

// Whether it is of a model that covers only some roughnesses or values.
bool score_is_restricted(const Score *score);

// Where a score does not cover the whole table, says what it covers, as in "sheen only, from
// roughness 0.1 up". Otherwise prints nothing.
void score_describe_scope(const Comparison *comparison, const Score *score, Buffer *out);
