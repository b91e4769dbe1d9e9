// What is fitted: a formula, either the user's or a built-in one.
#pragma once

#include "core/expr/parse.h"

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
    ObjectiveId objective; // The default, which the spec can override.
    int starts;            // The default. 0 means one, for a model that starts near its optimum.
    bool is_relative;      // It is fitted and measured by relative error.
    bool is_searched;      // The formula is not given, but searched for.
    // Its parameters are the numbers of the user's shader, so one without effect is no error.
    bool is_from_shader;
    double min_roughness; // It is fitted and measured only from this roughness up.
    double ceiling;       // The table's values are clamped to this first. 0 for no limit.
} Model;

extern const Catalog MODELS;
extern const Model AUTO_MODEL;
