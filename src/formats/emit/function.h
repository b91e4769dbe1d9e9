// An expression graph as one function.
#pragma once

#include "core/expr/graph.h"
#include "formats/emit/code.h"

// The operations and their order are exactly the graph's. In C the coefficients stand before the
// function, as NAME_COEFFICIENT, where the program can read them too; in shaders, inside it.
// A failure frees the code.
bool function_write(Code *code, const Identifier *name, const Graph *original,
                    const float *coefficients, Error *error);
