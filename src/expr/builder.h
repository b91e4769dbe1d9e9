// Builds a graph node by node, sharing equal nodes.
#pragma once

#include "base/arena.h"
#include "expr/graph.h"

typedef struct {
    Node *nodes; // Room for MAX_NODES.
    Graph graph; // The caller sets the outputs.
} GraphBuilder;

// Starts with a copy of a graph, which may be {0}.
bool builder_begin(GraphBuilder *builder, const Graph *from, Arena *arena, Error *error);

// Takes the operation, the arguments, the constant and the name, and gives the node's index. A
// named node is always a new one. Inputs are added first, then parameters.
bool builder_add(GraphBuilder *builder, Node node, int *index, Error *error);

// Drops what no output needs, and counts the uses of the rest.
Graph builder_finish(GraphBuilder *builder);
