// Applies operations and functions to nodes, for the parsers of formulas and of shaders.
#pragma once

#include "core/expr/builder.h"

enum {
    MAX_WHOLE_EXPONENT = 32 // Up to here, products are cheaper than pow.
};

// As builder_add, and keeps the graph's rules: a number that is used as a condition is compared
// with 0, and the edges of a smoothstep are fixed. A power with a whole constant exponent becomes
// products, so its base may be negative.
bool call_operation(GraphBuilder *builder, OperationId operation, const int *arguments, int *index,
                    Error *error);

// Whether this is a function in the spelling of GLSL, HLSL, WGSL or C.
bool is_function_name(const char *name);

// Reads at most MAX_ARGUMENTS of the `count` arguments: no function takes more.
bool call_function(GraphBuilder *builder, const char *name, const int *arguments, int count,
                   int *index, Error *error);

// Adds an expression in x, y and z, which stand for the `count` arguments.
bool call_formula(GraphBuilder *builder, const char *text, const int *arguments, int count,
                  int *index, Error *error);
