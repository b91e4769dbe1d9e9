// Builds a graph node by node, sharing equal nodes.
#pragma once

#include "core/expr/graph.h"
#include "support/base/arena.h"

typedef struct {
    Node *nodes; // Room for MAX_NODES.
    Graph graph; // The caller sets the outputs.
} GraphBuilder;

// Starts with a copy of a graph, which may be {0}.
bool builder_begin(GraphBuilder *builder, const Graph *from, Arena *arena, Error *error);

// Adds a node with this operation, arguments, constant and name, or finds an equal one, and sets
// `index`. A named node is always new. Add the inputs first, then the parameters.
bool builder_add(GraphBuilder *builder, Node node, int *index, Error *error);

// A number of either sign.
bool builder_constant(GraphBuilder *builder, double value, int *index, Error *error);

// Adds a copy of another graph's node. `copies` has the indices here of that graph's earlier nodes.
bool builder_copy(GraphBuilder *builder, Node node, const int *copies, int *index, Error *error);
void builder_copy_outputs(GraphBuilder *builder, const Graph *from, const int *copies);

// Drops what no output needs, and counts the uses of the rest.
Graph builder_finish(GraphBuilder *builder);
