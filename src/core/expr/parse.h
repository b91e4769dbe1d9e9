// Parses a formula, which is a list of named expressions in shader syntax, into a graph.
#pragma once

#include "core/expr/expression.h"

typedef struct {
    const char *name;
    double value;
} Parameter;

typedef struct {
    const char *name;
    const char *text;
} Definition;

// Lets and outputs may use each other in any order, but not in a circle.
typedef struct {
    const Parameter *parameters;
    int parameter_count;
    const Definition *lets;
    int let_count;
    const Definition *outputs;
    int output_count;
} Formula;

typedef struct {
    const char *names[MAX_INPUTS];
    int count;
} InputNames;

bool formula_check_counts(const Formula *formula, Error *error); // formula_parse does so too.

// The graph points at the formula's names. An error names the let or output, and the place.
bool formula_parse(const Formula *formula, const InputNames *inputs, Arena *arena, Graph *graph,
                   Error *error);

// The value of an expression without variables, such as "pi / 2".
bool constant_parse(const char *text, double *value, Error *error);

// Copies the first name in the formula that is `name` in any letter case, and that the formula does
// not define itself. False if there is none.
bool formula_mentions(const Formula *formula, const char *name, char spelling[MAX_NAME_LENGTH + 1]);
