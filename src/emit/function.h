// An expression graph as one function.
#pragma once

#include "emit/code.h"
#include "expr/graph.h"

// The operations and their order are exactly the graph's. In C the coefficients stand before the
// function, as NAME_COEFFICIENT, where the program can read them too; in shaders, inside it.
void function_write(Code *code, const Identifier *name, const Graph *graph,
                    const float *coefficients);
