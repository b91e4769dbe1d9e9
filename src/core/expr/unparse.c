#include "core/expr/unparse.h"

#include <stdio.h>
#include <string.h>

enum {
    LONGEST_LET = 64, // In nodes. A longer expression is split, to stay within the parser's depth.
    LONGEST_STEM = MAX_NAME_LENGTH - 8, // Leaves room for a number that makes the name unique.
};

static bool is_taken(const Node *nodes, int count, const char *name)
{
    for (int i = 0; i < count; i++) {
        if (nodes[i].name && strcmp(nodes[i].name, name) == 0) {
            return true;
        }
    }
    return false;
}

// A node is a let if it is shared, or long, or the first with its name.
static bool name_lets(Node *nodes, const Graph *graph, Arena *arena, Error *error)
{
    int lengths[MAX_NODES] = {0};
    int count = 0;
    for (int i = graph->input_count + graph->parameter_count; i < graph->node_count; i++) {
        Node *node = &nodes[i];
        lengths[i] = 1;
        for (int j = 0; j < operation_get(node->operation)->arity; j++) {
            lengths[i] += lengths[node->arguments[j]];
        }
        char name[MAX_NAME_LENGTH + 1];
        const char *stem = node->name ? node->name : "t";
        int length = snprintf(name, sizeof name, "%.*s", LONGEST_STEM, stem);
        bool is_let = (node->uses > 1 && lengths[i] > 2) || lengths[i] > LONGEST_LET ||
                      (node->name && !is_taken(nodes, i, name));
        for (int number = 2; is_let && is_taken(nodes, i, name); number++) {
            snprintf(name + length, sizeof name - (size_t)length, "_%d", number);
        }
        node->name = is_let ? arena_copy(arena, name, strlen(name), error) : NULL;
        lengths[i] = is_let ? 1 : lengths[i];
        if (is_let && !node->name) {
            return false;
        }
        if (is_let && ++count > MAX_LETS) {
            return FAIL_INPUT(
                error,
                "more than the limit of %d values are named or shared; use a smaller function",
                MAX_LETS);
        }
    }
    return true;
}

static const char *text_of(const Graph *graph, int node, Arena *arena, Error *error)
{
    Buffer text = {0};
    graph_print_whole_node(graph, node, &text);
    const char *kept =
        buffer_check(&text, error) ? arena_copy(arena, text.data, text.size, error) : NULL;
    buffer_free(&text);
    return kept;
}

bool formula_of_graph(const Graph *graph, const double *values, Arena *arena, Formula *formula,
                      Error *error)
{
    Node *nodes = arena_copy(arena, graph->nodes, (size_t)graph->node_count * sizeof *nodes, error);
    Parameter *parameters =
        nodes ? arena_alloc(arena, MAX_PARAMETERS, sizeof *parameters, error) : NULL;
    Definition *lets =
        parameters ? arena_alloc(arena, MAX_LETS + MAX_OUTPUTS, sizeof *lets, error) : NULL;
    if (!lets || !name_lets(nodes, graph, arena, error)) {
        return false;
    }
    Graph named = *graph;
    named.nodes = nodes;
    Definition *outputs = lets + MAX_LETS;
    *formula = (Formula){parameters, graph->parameter_count, lets, 0, outputs, graph->output_count};
    for (int i = 0; i < graph->parameter_count; i++) {
        parameters[i] = (Parameter){graph_parameter_name(graph, i), values[i]};
    }
    bool ok = true;
    for (int i = graph->input_count + graph->parameter_count; ok && i < graph->node_count; i++) {
        if (nodes[i].name) {
            lets[formula->let_count] =
                (Definition){nodes[i].name, text_of(&named, i, arena, error)};
            ok = lets[formula->let_count++].text != NULL;
        }
    }
    for (int i = 0; ok && i < graph->output_count; i++) {
        int node = graph->outputs[i].node;
        outputs[i] =
            (Definition){graph->outputs[i].name,
                         nodes[node].name ? nodes[node].name : text_of(&named, node, arena, error)};
        ok = outputs[i].text != NULL;
    }
    return ok;
}
