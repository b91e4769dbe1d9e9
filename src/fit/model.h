// What is fitted: a formula, either the user's or a built-in one.
#pragma once

#include "expr/parse.h"

typedef struct {
    Entry entry;
    int power; // Of the errors whose sum is minimised.
} Objective;

typedef enum {
    OBJECTIVE_LEAST_SQUARES,
    OBJECTIVE_MINIMAX,
} ObjectiveId;

extern const Catalog OBJECTIVES; // Indexed by ObjectiveId.

// What a built-in model was made for.
typedef enum {
    SUBJECT_UNKNOWN,   // A user's model.
    SUBJECT_SPLIT_SUM, // A table's a and b, or b and e.
    SUBJECT_CHANNEL,   // One other channel of a table.
    SUBJECT_CURVE,     // One of CURVES.
} Subject;

// A user's model is {.formula = ...}, with no name.
typedef struct {
    Entry entry;
    Formula formula;
    const char *credit; // Who published it. NULL for our own.
    Subject subject;
    ObjectiveId objective; // Unless the spec names one.
    int starts;            // Likewise. 0 for one: it starts next to its optimum.
    bool is_relative;      // It is fitted and measured by relative error.
    double min_roughness;  // It stands for the table only from here up,
    double ceiling;        // and, unless this is 0, for the table's values clamped to this.
} Model;

extern const Catalog MODELS;
