#include "core/expr/builder.h"

#include <math.h>
#include <string.h>

bool builder_begin(GraphBuilder *builder, const Graph *from, Arena *arena, Error *error)
{
    builder->nodes = arena_alloc(arena, MAX_NODES, sizeof(Node), error);
    if (!builder->nodes) {
        return false;
    }
    for (int i = 0; i < from->node_count; i++) {
        builder->nodes[i] = from->nodes[i];
    }
    builder->graph = *from;
    builder->graph.nodes = builder->nodes;
    return true;
}

static bool is_same(const Node *old, const Node *node)
{
    if (old->operation != node->operation) {
        return false;
    }
    if (node->operation == OP_CONSTANT) {
        // A number that happens to equal a named one does not take its name.
        return !old->name && old->constant == node->constant;
    }
    return memcmp(old->arguments, node->arguments, sizeof node->arguments) == 0 ||
           (operation_get(node->operation)->commutes && old->arguments[0] == node->arguments[1] &&
            old->arguments[1] == node->arguments[0]);
}

bool builder_add(GraphBuilder *builder, Node node, int *index, Error *error)
{
    Graph *graph = &builder->graph;
    for (int i = 0; !node.name && i < graph->node_count; i++) {
        if (is_same(&builder->nodes[i], &node)) {
            *index = i;
            return true;
        }
    }
    if (graph->node_count == MAX_NODES) {
        return FAIL_INPUT(error, "the model has more than %d different terms; use a smaller one",
                          MAX_NODES);
    }
    if (node.operation == OP_INPUT) {
        node.input_mask = 1U << graph->input_count++;
    } else if (node.operation == OP_PARAMETER) {
        node.is_fitted = true;
        graph->parameter_count++;
    }
    for (int i = 0; i < operation_get(node.operation)->arity; i++) {
        node.input_mask |= builder->nodes[node.arguments[i]].input_mask;
        node.is_fitted |= builder->nodes[node.arguments[i]].is_fitted;
    }
    *index = graph->node_count++;
    builder->nodes[*index] = node;
    return true;
}

bool builder_constant(GraphBuilder *builder, double value, int *index, Error *error)
{
    return builder_add(builder, (Node){.operation = OP_CONSTANT, .constant = fabs(value)}, index,
                       error) &&
           (value >= 0 ||
            builder_add(builder, (Node){.operation = OP_NEGATE, .arguments = {*index}}, index,
                        error));
}

bool builder_copy(GraphBuilder *builder, Node node, const int *copies, int *index, Error *error)
{
    Node copy = {.operation = node.operation, .constant = node.constant, .name = node.name};
    for (int i = 0; i < operation_get(node.operation)->arity; i++) {
        copy.arguments[i] = copies[node.arguments[i]];
    }
    return builder_add(builder, copy, index, error);
}

void builder_copy_outputs(GraphBuilder *builder, const Graph *from, const int *copies)
{
    builder->graph.output_count = from->output_count;
    for (int i = 0; i < from->output_count; i++) {
        builder->graph.outputs[i] =
            (GraphOutput){from->outputs[i].name, copies[from->outputs[i].node]};
    }
}

static void count_uses(GraphBuilder *builder)
{
    const Graph *graph = &builder->graph;
    for (int i = 0; i < graph->node_count; i++) {
        builder->nodes[i].uses = 0;
    }
    for (int i = 0; i < graph->output_count; i++) {
        builder->nodes[graph->outputs[i].node].uses++;
    }
    for (int i = graph->node_count - 1; i >= 0; i--) {
        const Node *node = &builder->nodes[i];
        for (int j = 0; node->uses > 0 && j < operation_get(node->operation)->arity; j++) {
            builder->nodes[node->arguments[j]].uses++;
        }
    }
}

Graph builder_finish(GraphBuilder *builder)
{
    count_uses(builder);
    Graph *graph = &builder->graph;
    int moved_to[MAX_NODES] = {0};
    int kept = 0;
    for (int i = 0; i < graph->node_count; i++) {
        Node node = builder->nodes[i];
        if (node.uses > 0 || i < graph->input_count + graph->parameter_count) {
            for (int j = 0; j < operation_get(node.operation)->arity; j++) {
                node.arguments[j] = moved_to[node.arguments[j]];
            }
            moved_to[i] = kept;
            builder->nodes[kept++] = node;
        }
    }
    graph->node_count = kept;
    for (int i = 0; i < graph->output_count; i++) {
        graph->outputs[i].node = moved_to[graph->outputs[i].node];
    }
    return *graph;
}
