// Adds operations without the terms that a compiler would drop too, such as x * 1 and x + 0.
#pragma once

#include "core/expr/call.h"

// As call_operation. A constant with a name is not looked into.
bool call_simplified(GraphBuilder *builder, OperationId operation, const int *arguments, int *index,
                     Error *error);

// Copies each node of a graph whose entry in `copies` is -1, and fills in that entry. The caller
// has put in what the inputs and the parameters become.
bool copy_simplified(GraphBuilder *builder, const Graph *from, int *copies, Error *error);
