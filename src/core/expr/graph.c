#include "core/expr/graph.h"

#include <math.h>

enum {
    PRINTED_DEPTH = 5 // In a message, deeper nodes are printed as "...".
};

static bool fuses_with_its_user(const Graph *graph, int index)
{
    const Node *node = &graph->nodes[index];
    while (node->operation == OP_NEGATE && node->uses == 1) {
        node = &graph->nodes[node->arguments[0]];
    }
    return node->operation == OP_MULTIPLY && node->uses == 1 && node->input_mask != 0;
}

static bool is_multiply_add(const Graph *graph, const Node *node)
{
    return (node->operation == OP_ADD || node->operation == OP_SUBTRACT) &&
           (fuses_with_its_user(graph, node->arguments[0]) ||
            fuses_with_its_user(graph, node->arguments[1]));
}

int graph_cost(const Graph *graph)
{
    int cost = 0;
    for (int i = 0; i < graph->node_count; i++) {
        const Node *node = &graph->nodes[i];
        if (node->input_mask != 0 && !is_multiply_add(graph, node)) {
            cost += operation_get(node->operation)->cost;
        }
    }
    return cost;
}

void graph_fold(const Graph *graph, const double *parameters, int first, double *values)
{
    for (int i = first; i < graph->node_count; i++) {
        const Node *node = &graph->nodes[i];
        const Operation *operation = operation_get(node->operation);
        double x[MAX_ARGUMENTS] = {0};
        for (int j = 0; j < operation->arity; j++) {
            x[j] = values[node->arguments[j]];
        }
        values[i] = node->input_mask != 0             ? (double)NAN
                    : node->operation == OP_PARAMETER ? parameters[i - graph->input_count]
                    : node->operation == OP_CONSTANT  ? node->constant
                                                      : operation->value(x);
    }
}

static void print_operation(const Graph *graph, const Node *node, int depth, Buffer *out);

static void print_argument(const Graph *graph, int index, Precedence least, int depth, Buffer *out)
{
    const Node *node = &graph->nodes[index];
    if (node->name) {
        buffer_print(out, node->name);
    } else if (depth > PRINTED_DEPTH && node->operation != OP_CONSTANT) {
        buffer_print(out, "...");
    } else {
        bool enclosed = operation_get(node->operation)->precedence < least;
        buffer_print(out, enclosed ? "(" : "");
        print_operation(graph, node, depth, out);
        buffer_print(out, enclosed ? ")" : "");
    }
}

static void print_operation(const Graph *graph, const Node *node, int depth, Buffer *out)
{
    const Operation *operation = operation_get(node->operation);
    if (node->operation == OP_CONSTANT) {
        buffer_print_double(out, node->constant);
    } else if (operation->arity == 0) {
        buffer_print(out, node->name);
    } else if (operation->precedence == PRECEDENCE_SIGN) {
        buffer_print(out, operation->entry.name);
        print_argument(graph, node->arguments[0], PRECEDENCE_ATOM, depth + 1, out);
    } else if (node->operation == OP_SELECT) {
        for (int i = 0; i < operation->arity; i++) {
            buffer_print(out, i == 0 ? "" : i == 1 ? " ? " : " : ");
            print_argument(graph, node->arguments[i], PRECEDENCE_OR, depth + 1, out);
        }
    } else if (operation->precedence < PRECEDENCE_SIGN) {
        bool chains = operation->precedence != PRECEDENCE_ORDER;
        print_argument(graph, node->arguments[0], operation->precedence + !chains, depth + 1, out);
        buffer_printf(out, " %s ", operation->entry.name);
        print_argument(graph, node->arguments[1], operation->precedence + 1, depth + 1, out);
    } else {
        buffer_printf(out, "%s(", operation->entry.name);
        for (int i = 0; i < operation->arity; i++) {
            print_argument(graph, node->arguments[i], PRECEDENCE_CHOICE, depth + 1, out);
            buffer_print(out, i + 1 < operation->arity ? ", " : ")");
        }
    }
}

void graph_print_node(const Graph *graph, int node, Buffer *out)
{
    print_operation(graph, &graph->nodes[node], 0, out);
}

void graph_print_whole_node(const Graph *graph, int node, Buffer *out)
{
    print_operation(graph, &graph->nodes[node], -MAX_NODES, out);
}

void graph_print_inputs(const Graph *graph, const double *inputs, Buffer *out)
{
    for (int i = 0; i < graph->input_count; i++) {
        buffer_printf(out, "%s%s = %.6g", i > 0 ? ", " : "", graph_input_name(graph, i), inputs[i]);
    }
}
