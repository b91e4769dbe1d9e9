#include "core/fit/candidate.h"

#include <math.h>
#include <string.h>

#include "core/expr/builder.h"
#include "core/expr/unparse.h"

enum {
    DRAFT_NODES = MAX_CANDIDATE_NODES + MAX_PATTERN_NODES,
    NOT_COPIED = -1,
    LONGEST_INLINE = 18, // A sum of more operands gets a name, to keep lines of code short.
};

// An edited graph before it is put in order. Nodes may refer to later ones, and some are unused.
typedef struct {
    Node nodes[DRAFT_NODES];
    double values[DRAFT_NODES]; // Of the nodes that depend on no input.
    int count;
    bool is_visited[DRAFT_NODES];
    int copies[DRAFT_NODES];
    GraphBuilder builder;
    bool merges_equal_nodes;
    Candidate *result;
} Draft;

Graph candidate_graph(const Candidate *candidate)
{
    Graph graph = candidate->shape;
    graph.nodes = candidate->nodes;
    return graph;
}

static int add_node(GraphBuilder *builder, Node node)
{
    Error unused; // A draft has far fewer than MAX_NODES.
    int index = 0;
    builder_add(builder, node, &index, &unused);
    return index;
}

static int add_parameter(GraphBuilder *builder)
{
    return add_node(builder, (Node){.operation = OP_PARAMETER, .name = "c"});
}

static void add_inputs(GraphBuilder *builder, const Graph *signature)
{
    for (int i = 0; i < signature->input_count; i++) {
        add_node(builder, (Node){.operation = OP_INPUT, .name = graph_input_name(signature, i)});
    }
}

static void finish(GraphBuilder *builder, Candidate *candidate)
{
    candidate->shape = builder_finish(builder);
    candidate->cost = graph_cost(&candidate->shape);
    candidate->shape.nodes = NULL;
}

void candidate_of_constants(const Graph *signature, Candidate *candidate)
{
    *candidate = (Candidate){0};
    GraphBuilder builder = {candidate->nodes,
                            {candidate->nodes, .output_count = signature->output_count}};
    add_inputs(&builder, signature);
    for (int i = 0; i < signature->output_count; i++) {
        builder.graph.outputs[i] =
            (GraphOutput){signature->outputs[i].name, add_parameter(&builder)};
    }
    finish(&builder, candidate);
}

// Returns the index of the pattern's output.
static int append_pattern(Draft *draft, const Edit *edit)
{
    const Graph *pattern = edit->pattern;
    int places[MAX_PATTERN_NODES] = {edit->site.node, edit->operands[0], edit->operands[1]};
    for (int i = pattern->input_count; i < pattern->node_count; i++) {
        Node node = pattern->nodes[i];
        int parameter = i - pattern->input_count;
        for (int j = 0; j < operation_get(node.operation)->arity; j++) {
            node.arguments[j] = places[node.arguments[j]];
        }
        if (node.operation == OP_PARAMETER) {
            draft->values[draft->count] = edit->parameters[parameter];
            node.is_fitted = !(edit->fixed_mask >> parameter & 1);
        }
        places[i] = draft->count;
        draft->nodes[draft->count++] = node;
    }
    return places[pattern->outputs[0].node];
}

// Finds what each node in use depends on, and the value of those that depend on no input.
static void fold(Draft *draft, int index)
{
    Node *node = &draft->nodes[index];
    const Operation *operation = operation_get(node->operation);
    if (node->operation == OP_CONSTANT) {
        draft->values[index] = node->constant;
    }
    if (draft->is_visited[index] || operation->arity == 0) {
        return;
    }
    draft->is_visited[index] = true;
    double x[MAX_ARGUMENTS] = {0};
    node->input_mask = 0;
    node->is_fitted = false;
    for (int j = 0; j < operation->arity; j++) {
        fold(draft, node->arguments[j]);
        x[j] = draft->values[node->arguments[j]];
        node->input_mask |= draft->nodes[node->arguments[j]].input_mask;
        node->is_fitted |= draft->nodes[node->arguments[j]].is_fitted;
    }
    draft->values[index] = node->input_mask ? 0 : operation->value(x);
}

// Makes one parameter of each whole term that is tuned and depends on no input.
static void collect_parameters(Draft *draft, int index)
{
    const Node *node = &draft->nodes[index];
    if (draft->is_visited[index] || !node->is_fitted) {
        return;
    }
    draft->is_visited[index] = true;
    if (node->input_mask == 0) {
        draft->result->parameters[draft->builder.graph.parameter_count] = draft->values[index];
        draft->copies[index] = add_parameter(&draft->builder);
        return;
    }
    for (int j = 0; j < operation_get(node->operation)->arity; j++) {
        collect_parameters(draft, node->arguments[j]);
    }
}

static bool is_zero(const Draft *draft, int index)
{
    const Node *node = &draft->nodes[index];
    return node->input_mask == 0 && !node->is_fitted && draft->values[index] == 0;
}

static int copy_node(Draft *draft, int index)
{
    const Node *node = &draft->nodes[index];
    int *copy = &draft->copies[index];
    if (*copy != NOT_COPIED) {
        return *copy;
    }
    if (node->input_mask == 0) {
        Error unused;
        builder_constant(&draft->builder, draft->values[index], copy, &unused);
    } else if (node->operation == OP_SUBTRACT && is_zero(draft, node->arguments[1])) {
        *copy = copy_node(draft, node->arguments[0]);
    } else {
        // The builder does not look for the equal of a node that has a name.
        Node made = {.operation = node->operation, .name = draft->merges_equal_nodes ? NULL : ""};
        for (int j = 0; j < operation_get(node->operation)->arity; j++) {
            made.arguments[j] = copy_node(draft, node->arguments[j]);
        }
        *copy = add_node(&draft->builder, made);
    }
    return *copy;
}

static void redirect(const Site *site, int user, int argument, int *node, int replacement)
{
    if (*node == site->node &&
        (site->user == EVERY_USER || (site->user == user && site->argument == argument))) {
        *node = replacement;
    }
}

static bool apply_edit(const Candidate *candidate, const Edit *edit, bool merges_equal_nodes,
                       Candidate *result)
{
    Graph graph = candidate_graph(candidate);
    if (graph.node_count + edit->pattern->node_count > MAX_CANDIDATE_NODES ||
        graph.parameter_count + edit->pattern->node_count > MAX_CANDIDATE_PARAMETERS) {
        return false;
    }
    Draft draft; // Too large to clear for each of a search's many edits.
    draft.count = graph.node_count;
    draft.result = result;
    draft.merges_equal_nodes = merges_equal_nodes;
    draft.builder = (GraphBuilder){result->nodes, {result->nodes, .output_count = 0}};
    memcpy(draft.nodes, graph.nodes, (size_t)graph.node_count * sizeof(Node));
    memset(draft.values, 0, sizeof draft.values);
    memcpy(draft.values + graph.input_count, candidate->parameters,
           (size_t)graph.parameter_count * sizeof(double));
    int replacement = append_pattern(&draft, edit);
    for (int i = 0; i < draft.count; i++) {
        draft.copies[i] = i < graph.input_count ? i : NOT_COPIED;
        for (int j = 0; i < graph.node_count && j < MAX_ARGUMENTS; j++) {
            redirect(&edit->site, i, j, &draft.nodes[i].arguments[j], replacement);
        }
    }
    memset(draft.is_visited, 0, sizeof draft.is_visited);
    for (int i = 0; i < graph.output_count; i++) {
        redirect(&edit->site, graph.node_count + i, 0, &graph.outputs[i].node, replacement);
        fold(&draft, graph.outputs[i].node);
    }
    add_inputs(&draft.builder, &graph);
    memset(draft.is_visited, 0, sizeof draft.is_visited);
    for (int i = 0; i < graph.output_count; i++) {
        collect_parameters(&draft, graph.outputs[i].node);
    }
    for (int i = 0; i < graph.output_count; i++) {
        draft.builder.graph.outputs[draft.builder.graph.output_count++] =
            (GraphOutput){graph.outputs[i].name, copy_node(&draft, graph.outputs[i].node)};
    }
    finish(&draft.builder, result);
    return true;
}

bool candidate_edit(const Candidate *candidate, const Edit *edit, Candidate *result)
{
    return apply_edit(candidate, edit, true, result);
}

bool candidate_edit_unmerged(const Candidate *candidate, const Edit *edit, Candidate *result)
{
    return apply_edit(candidate, edit, false, result);
}

// The prefix and the number, with as many underscores after them as make it no input's name.
static const char *new_name(const Graph *graph, char prefix, int number, Arena *arena, Error *error)
{
    const char *name = arena_printf(arena, error, "%c%d", prefix, number);
    for (int i = 0; name && i < graph->input_count; i++) {
        if (strcmp(name, graph_input_name(graph, i)) == 0) {
            name = arena_printf(arena, error, "%s_", name);
            i = -1;
        }
    }
    return name;
}

bool candidate_to_formula(const Candidate *candidate, Arena *arena, Formula *formula, Error *error)
{
    Candidate named = *candidate;
    Graph graph = candidate_graph(&named);
    int lengths[MAX_CANDIDATE_NODES] = {0};
    int let_count = 0;
    for (int i = graph.input_count; i < graph.node_count; i++) {
        Node *node = &named.nodes[i];
        for (int j = 0; j < operation_get(node->operation)->arity; j++) {
            lengths[i] += 1 + lengths[node->arguments[j]];
        }
        bool is_long =
            lengths[i] > LONGEST_INLINE && node->operation == OP_ADD && i < graph.node_count - 1;
        if (node->operation == OP_PARAMETER) {
            node->name = new_name(&graph, 'c', i - graph.input_count, arena, error);
        } else if (node->input_mask != 0 && (node->uses > 1 || is_long)) {
            node->name = new_name(&graph, 't', let_count++, arena, error);
            lengths[i] = 0;
        } else {
            continue;
        }
        if (!node->name) {
            return false;
        }
    }
    return formula_of_graph(&graph, candidate->parameters, arena, formula, error);
}
