// Makes the finished graph, in which the numbers that can be tuned are parameters.
#pragma once

#include "formats/shader/reader.h"

// The reader's graph has its outputs. `entry` is the function that was asked for.
bool finish_graph(Reader *reader, const Declaration *entry, ShaderFunction *function, Notes *notes);
