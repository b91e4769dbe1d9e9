// A model's expressions as one graph, in which equal subexpressions are one node. Evaluation, the
// Jacobian, the cost and every emitter read it.
#pragma once

#include "core/expr/operation.h"
#include "support/base/buffer.h"

enum {
    MAX_INPUTS = 5,
    MAX_OUTPUTS = 4,
    MAX_PARAMETERS = 128,
    MAX_LETS = 256,
    MAX_NODES = 2048,
    MAX_NAME_LENGTH = 63,
};

// Names are ASCII identifiers. Those of inputs, parameters and lets all differ. They may be
// keywords of a target language, and an output may share its name with any of them.
typedef struct {
    OperationId operation;
    int arguments[MAX_ARGUMENTS]; // Earlier nodes.
    double constant;              // Never negative: a sign is OP_NEGATE. Finite as a float.
    const char *name;             // Of the input, the parameter or the first let; or NULL.
    int uses;                     // As an argument or an output. Only inputs and parameters have 0.
    unsigned input_mask;          // Bit i: the value depends on input i.
    bool is_fitted;               // The value depends on a parameter.
} Node;

typedef struct {
    const char *name;
    int node; // Any node: also an input, a constant, or another output's.
} GraphOutput;

typedef struct {
    const Node *nodes; // The inputs, then the parameters, then the rest in order of evaluation.
    int node_count;
    int input_count;
    int parameter_count;
    int output_count;
    GraphOutput outputs[MAX_OUTPUTS];
} Graph;

static inline const char *graph_input_name(const Graph *graph, int input)
{
    return graph->nodes[input].name;
}

static inline const char *graph_parameter_name(const Graph *graph, int parameter)
{
    return graph->nodes[graph->input_count + parameter].name;
}

// Scalar operations, by each Operation's cost. A multiply whose only use is an add or a subtract
// fuses with it, and what depends on no input is free, since a compiler folds it.
int graph_cost(const Graph *graph);

// Finds the value of each node from `first` on that depends on no input; the others get NaN.
// `values` holds those of the earlier nodes.
void graph_fold(const Graph *graph, const double *parameters, int first, double *values);

// Prints a node's expression for a message, using the names of arguments that have one.
void graph_print_node(const Graph *graph, int node, Buffer *out);

// The same with nothing left out, so that it parses again.
void graph_print_whole_node(const Graph *graph, int node, Buffer *out);

// As in "n_dot_v = 0.5, roughness = 1".
void graph_print_inputs(const Graph *graph, const double *inputs, Buffer *out);
