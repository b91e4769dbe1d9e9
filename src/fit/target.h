// What a model is fitted to.
#pragma once

#include "expr/graph.h"
#include "integrate/convention.h"

// A built-in function of one input.
typedef struct {
    Entry entry;
    const char *input;
    Interval domain;
    int default_points;
    void (*tabulate)(const double *inputs, int count, double *values);
} Curve;

typedef enum {
    CURVE_SCHLICK_FRESNEL,
    CURVE_GAUSSIAN_SPECULAR_NORM,
} CurveId;

extern const Catalog CURVES; // Indexed by CurveId.

typedef struct {
    const char *name;
    Interval range;
} Variable;

typedef struct {
    const char *text;
    Variable domain[MAX_INPUTS];
    int input_count;
} ExpressionTarget;

// Columns go by their headings. Without a list, the outputs are the columns named as the model's
// outputs (or the only other one), and the inputs those that the model mentions.
typedef struct {
    const char *file_name; // For messages and comments: as the user wrote it, never absolute.
    const char *text;      // UTF-8 with LF line ends, and a NUL.
    const char *inputs[MAX_INPUTS];
    int input_count;
    const char *outputs[MAX_OUTPUTS]; // In the order of the model's outputs.
    int output_count;
} CsvTarget;

typedef enum {
    TARGET_TABLE,
    TARGET_CURVE,
    TARGET_EXPRESSION,
    TARGET_CSV,
} TargetKind;

// Only the member for its kind is read.
typedef struct {
    TargetKind kind;
    // Its visibility term and channels. The model is fitted to the true integrals, so the table's
    // size, axes and sampling noise do not matter.
    Convention table;
    const Curve *curve;
    ExpressionTarget expression;
    CsvTarget csv;
} Target;
