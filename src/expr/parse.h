// From expressions in shader syntax to a graph.
#pragma once

#include "base/arena.h"
#include "expr/graph.h"

enum {
    MAX_EXPRESSION_LENGTH = 16384,
    MAX_EXPRESSION_DEPTH = 200, // Of parentheses, calls and signs.
};

typedef struct {
    const char *name;
    double value;
} Parameter;

typedef struct {
    const char *name;
    const char *text;
} Definition;

// A let may use the lets before it, and an output every let and the outputs before it.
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

// The graph points at the formula's names. An error names the let or output, and the column.
bool formula_parse(const Formula *formula, const InputNames *inputs, Arena *arena, Graph *graph,
                   Error *error);
