#include "formats/emit/spell_out.h"

#include "core/expr/call.h"
#include "core/expr/evaluate.h"

// In the arguments x, y and z.
static const char *const FORMULAS[OP_COUNT] = {
    [OP_CLAMP] = "min(max(x, y), z)",
    [OP_MIX] = "x + (y - x) * z",
    [OP_RSQRT] = "1 / sqrt(x)",
    [OP_ASINH] = "sign(x) * log(abs(x) + sqrt(x * x + 1))",
    [OP_ACOSH] = "log(x + sqrt(x * x - 1))",
    [OP_ATANH] = "0.5 * log((1 + x) / (1 - x))",
    [OP_SIGN] = "(x > 0) - (x < 0)",
    [OP_FRACT] = "x - floor(x)",
    [OP_STEP] = "y < x ? 0 : 1",
    [OP_SMOOTHSTEP] = "saturate((z - x) / (y - x))^2 * (3 - 2 * saturate((z - x) / (y - x)))",
};

static bool is_below(const double *values, int low, int high)
{
    return round_to_float(values[low]) < round_to_float(values[high]); // NaN where one varies.
}

// GLSL and Metal define clamp and smoothstep only for edges that are in order.
static bool is_native(const Dialect *dialect, const Node *node, const double *values)
{
    for (const OperationId *lacked = dialect->lacks; lacked && *lacked; lacked++) {
        if (*lacked == node->operation) {
            return false;
        }
    }
    const int *x = node->arguments;
    return node->operation == OP_CLAMP        ? is_below(values, x[1], x[2])
           : node->operation == OP_SMOOTHSTEP ? is_below(values, x[0], x[1])
                                              : true;
}

static bool add_formula(GraphBuilder *builder, const Node *node, const int *copies, int *index,
                        Error *error)
{
    int arguments[MAX_ARGUMENTS] = {0};
    int arity = operation_get(node->operation)->arity;
    for (int i = 0; i < arity; i++) {
        arguments[i] = copies[node->arguments[i]];
    }
    if (!call_formula(builder, FORMULAS[node->operation], arguments, arity, index, error)) {
        return false;
    }
    Node *added = &builder->nodes[*index];
    added->name = added->name ? added->name : node->name;
    return true;
}

bool spell_out(const Dialect *dialect, const Graph *graph, const float *coefficients, Arena *arena,
               Graph *result, Error *error)
{
    double parameters[MAX_PARAMETERS];
    for (int i = 0; i < graph->parameter_count; i++) {
        parameters[i] = (double)coefficients[i];
    }
    double values[MAX_NODES];
    graph_fold(graph, parameters, 0, values);

    GraphBuilder builder;
    int copies[MAX_NODES];
    bool ok = builder_begin(&builder, &(Graph){0}, arena, error);
    for (int i = 0; ok && i < graph->node_count; i++) {
        const Node *node = &graph->nodes[i];
        ok = is_native(dialect, node, values)
                 ? builder_copy(&builder, *node, copies, &copies[i], error)
                 : add_formula(&builder, node, copies, &copies[i], error);
    }
    if (ok) {
        builder_copy_outputs(&builder, graph, copies);
        *result = builder_finish(&builder);
    }
    return ok;
}
