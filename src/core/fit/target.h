// What a model is fitted to.
#pragma once

#include "core/expr/parse.h"
#include "core/table/table.h"
#include "support/base/image.h"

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
    int let_count;
    const Definition *lets;
} ExpressionTarget;

// Columns are named by their headings. Without lists, the outputs are the columns named like the
// model's outputs (or the only other column), and the inputs are those that the model mentions.
typedef struct {
    const char *file_name; // For messages and comments: as the user wrote it, never absolute.
    const char *text;      // UTF-8 with LF line ends, and a NUL.
    const char *inputs[MAX_INPUTS];
    int input_count;
    const char *outputs[MAX_OUTPUTS]; // In the order of the model's outputs.
    int output_count;
} CsvTarget;

// Any image. Its inputs are u and v, from 0 to 1, and its outputs are named r, g, b and a.
typedef struct {
    const char *file_name; // As in CsvTarget.
    Image pixels;
    const char *outputs[MAX_OUTPUTS]; // Optional: a channel for each of the model's outputs.
    int output_count;
    bool is_grey; // Then r, g and b all name the first channel, and a the second.
} ImageTarget;

typedef enum {
    TARGET_TABLE,
    TARGET_CURVE,
    TARGET_EXPRESSION,
    TARGET_CSV,
    TARGET_IMAGE,
} TargetKind;

// Only the member for its kind is read.
typedef struct {
    TargetKind kind;
    // Its visibility term and channels. The model is fitted to the true integrals, so the table's
    // size, axes and sampling noise do not matter.
    Convention table;
    const Table *texels; // If set, the model is fitted to these in place of the integrals.
    const char *texels_name;
    const Curve *curve;
    ExpressionTarget expression;
    CsvTarget csv;
    ImageTarget image;
} Target;
