// The derivatives come from reverse-mode automatic differentiation. A node's adjoint is the
// output's derivative with respect to that node: the sum, over the node's users, of their adjoint
// times their partial derivative. One backward pass gives the derivatives for all parameters.
#include "core/expr/evaluate.h"

#include <math.h>
#include <string.h>

#include "support/base/half.h"

bool evaluator_create(const Graph *graph, Arena *arena, Evaluator *evaluator, Error *error)
{
    size_t count = (size_t)graph->node_count;
    Batch *batches = arena_alloc(arena, count * (2 + MAX_ARGUMENTS), sizeof(Batch), error);
    if (!batches) {
        return false;
    }
    *evaluator = (Evaluator){.graph = graph,
                             .values = batches,
                             .adjoints = batches + count,
                             .partials = batches + 2 * count};
    for (size_t i = 0; i < count; i++) {
        evaluator->has_branches |= conditions_taken(graph->nodes[i].operation) > 0;
    }
    return true;
}

// A double holds more than twice a float's digits, so rounding its sum, product, quotient or root
// gives exactly what the narrower arithmetic would.
static void round_batch(double *values, int count, Precision precision)
{
    for (int i = 0; precision == PRECISION_FLOAT && i < count; i++) {
        values[i] = round_to_float(values[i]);
    }
    for (int i = 0; precision == PRECISION_HALF && i < count; i++) {
        values[i] = (double)half_to_float(half_from_float((float)values[i]));
    }
}

// Most nodes are sums and products, so these have their own loops, here and in find_partials. An
// indirect call for each value would dominate their time.
static void apply(Evaluator *evaluator, int index, int count)
{
    const Node *node = &evaluator->graph->nodes[index];
    const double *x = evaluator->values[node->arguments[0]];
    const double *y = evaluator->values[node->arguments[1]];
    const double *z = evaluator->values[node->arguments[2]];
    double *results = evaluator->values[index];
    if (node->operation == OP_ADD) {
        for (int i = 0; i < count; i++) {
            results[i] = x[i] + y[i];
        }
    } else if (node->operation == OP_MULTIPLY) {
        for (int i = 0; i < count; i++) {
            results[i] = x[i] * y[i];
        }
    } else {
        const Operation *operation = operation_get(node->operation);
        for (int i = 0; i < count; i++) {
            results[i] = operation->value((const double[]){x[i], y[i], z[i]});
        }
    }
}

void evaluator_set(Evaluator *evaluator, const double *parameters, Precision precision)
{
    const Graph *graph = evaluator->graph;
    evaluator->precision = precision;
    for (int index = graph->input_count; index < graph->node_count; index++) {
        const Node *node = &graph->nodes[index];
        double *values = evaluator->values[index];
        if (node->input_mask != 0) {
            continue;
        }
        if (node->operation == OP_PARAMETER) {
            values[0] = parameters[index - graph->input_count];
        } else if (node->operation == OP_CONSTANT) {
            values[0] = node->constant;
        } else {
            apply(evaluator, index, 1);
        }
        round_batch(values, 1, precision);
        for (int i = 1; i < BATCH_SIZE; i++) {
            values[i] = values[0];
        }
    }
}

void evaluator_run(Evaluator *evaluator, const double *points, int first, int count)
{
    const Graph *graph = evaluator->graph;
    evaluator->count = min_int(count - first, BATCH_SIZE);
    for (int index = 0; index < graph->node_count; index++) {
        if (graph->nodes[index].input_mask == 0) {
            continue;
        }
        if (index < graph->input_count) {
            for (int i = 0; i < evaluator->count; i++) {
                evaluator->values[index][i] = points[(first + i) * graph->input_count + index];
            }
        } else {
            apply(evaluator, index, evaluator->count);
        }
        round_batch(evaluator->values[index], evaluator->count, evaluator->precision);
    }
}

const double *evaluator_output(const Evaluator *evaluator, int output)
{
    return evaluator->values[evaluator->graph->outputs[output].node];
}

static void find_partials(Evaluator *evaluator, int index)
{
    const Node *node = &evaluator->graph->nodes[index];
    const double *x = evaluator->values[node->arguments[0]];
    const double *y = evaluator->values[node->arguments[1]];
    const double *z = evaluator->values[node->arguments[2]];
    Batch *partials = &evaluator->partials[(size_t)index * MAX_ARGUMENTS];
    if (node->operation == OP_ADD) {
        for (int i = 0; i < BATCH_SIZE; i++) {
            partials[0][i] = partials[1][i] = 1;
        }
    } else if (node->operation == OP_MULTIPLY) {
        memcpy(partials[0], y, sizeof(Batch));
        memcpy(partials[1], x, sizeof(Batch));
    } else {
        const Operation *operation = operation_get(node->operation);
        for (int i = 0; i < evaluator->count; i++) {
            Partials found = operation->partials((const double[]){x[i], y[i], z[i]});
            for (int j = 0; j < MAX_ARGUMENTS; j++) {
                partials[j][i] = found.by[j];
            }
        }
    }
}

void evaluator_linearise(Evaluator *evaluator)
{
    const Graph *graph = evaluator->graph;
    for (int index = graph->input_count + graph->parameter_count; index < graph->node_count;
         index++) {
        if (graph->nodes[index].is_fitted) {
            find_partials(evaluator, index);
        }
    }
}

static void add_products(double *restrict sums, const double *x, const double *y)
{
    for (int i = 0; i < BATCH_SIZE; i++) {
        sums[i] += x[i] * y[i];
    }
}

// In a branch that ?:, && or || does not take, the adjoint is 0 and the partial may be NaN.
static void add_taken_products(double *restrict sums, const double *adjoints,
                               const double *partials)
{
    for (int i = 0; i < BATCH_SIZE; i++) {
        sums[i] += adjoints[i] == 0 ? 0 : adjoints[i] * partials[i];
    }
}

Batch *evaluator_gradient(Evaluator *evaluator, int output)
{
    const Graph *graph = evaluator->graph;
    Batch *adjoints = evaluator->adjoints;
    int top = graph->outputs[output].node;
    bool reached[MAX_NODES] = {false};
    memset(adjoints, 0, (size_t)graph->node_count * sizeof(Batch));
    for (int i = 0; i < BATCH_SIZE; i++) {
        adjoints[top][i] = 1;
    }
    reached[top] = true;
    for (int index = top; index >= 0; index--) {
        const Node *node = &graph->nodes[index];
        for (int j = 0; reached[index] && j < operation_get(node->operation)->arity; j++) {
            int argument = node->arguments[j];
            const double *partials = evaluator->partials[index * MAX_ARGUMENTS + j];
            reached[argument] |= graph->nodes[argument].is_fitted;
            if (reached[argument] && evaluator->has_branches) {
                add_taken_products(adjoints[argument], adjoints[index], partials);
            } else if (reached[argument]) {
                add_products(adjoints[argument], adjoints[index], partials);
            }
        }
    }
    // A finite value can have an infinite intermediate, as in exp2(p * log2(0)). Its derivative is
    // taken as 0.
    Batch *gradient = adjoints + graph->input_count;
    for (int parameter = 0; parameter < graph->parameter_count; parameter++) {
        for (int i = 0; i < BATCH_SIZE; i++) {
            gradient[parameter][i] = isfinite(gradient[parameter][i]) ? gradient[parameter][i] : 0;
        }
    }
    return gradient;
}
