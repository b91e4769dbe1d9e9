#include "formats/shader/simplify.h"

#include <float.h>
#include <math.h>

// NaN unless the node is a plain number.
static double number_at(const GraphBuilder *builder, int index)
{
    const Node *node = &builder->nodes[index];
    double sign = node->operation == OP_NEGATE ? -1 : 1;
    node = sign < 0 ? &builder->nodes[node->arguments[0]] : node;
    return node->operation == OP_CONSTANT && !node->name ? sign * node->constant : (double)NAN;
}

// The argument that the result equals, or -1. `x` has the arguments' numbers.
static int equal_argument(OperationId operation, const int *arguments, const double *x)
{
    switch (operation) {
    case OP_ADD:
        return x[0] == 0 ? 1 : x[1] == 0 ? 0 : -1;
    case OP_SUBTRACT:
        return x[1] == 0 ? 0 : -1;
    case OP_MULTIPLY:
        return x[0] == 0 || x[1] == 1 ? 0 : x[1] == 0 || x[0] == 1 ? 1 : -1;
    case OP_DIVIDE:
        return x[1] == 1 ? 0 : -1;
    case OP_AND:
    case OP_OR:
        return isnan(x[0]) ? (x[1] == (operation == OP_AND) ? 0 : -1)
                           : (x[0] != 0) == (operation == OP_AND);
    case OP_SELECT:
        return x[0] == 0 ? 2 : !isnan(x[0]) || arguments[1] == arguments[2] ? 1 : -1;
    case OP_MIX:
        return arguments[0] == arguments[1] || x[2] == 0 ? 0
               : x[2] == 1                               ? 1
               : x[0] == 0 && x[1] == 1                  ? 2
                                                         : -1;
    default:
        return -1;
    }
}

bool call_simplified(GraphBuilder *builder, OperationId operation, const int *arguments, int *index,
                     Error *error)
{
    const Operation *row = operation_get(operation);
    double x[MAX_ARGUMENTS] = {0};
    bool are_numbers = true;
    for (int i = 0; i < row->arity; i++) {
        x[i] = number_at(builder, arguments[i]);
        are_numbers &= !isnan(x[i]);
    }
    int equal = equal_argument(operation, arguments, x);
    if (equal >= 0) {
        *index = arguments[equal];
        return true;
    }
    if (are_numbers && fabs(row->value(x)) <= (double)FLT_MAX) {
        return builder_constant(builder, row->value(x), index, error);
    }
    return call_operation(builder, operation, arguments, index, error);
}

bool copy_simplified(GraphBuilder *builder, const Graph *from, int *copies, Error *error)
{
    for (int i = 0; i < from->node_count; i++) {
        const Node *node = &from->nodes[i];
        if (copies[i] >= 0) {
            continue;
        }
        int arguments[MAX_ARGUMENTS] = {0};
        for (int j = 0; j < operation_get(node->operation)->arity; j++) {
            arguments[j] = copies[node->arguments[j]];
        }
        if (node->operation == OP_CONSTANT
                ? !builder_constant(builder, node->constant, &copies[i], error)
                : !call_simplified(builder, node->operation, arguments, &copies[i], error)) {
            return false;
        }
        Node *copy = &builder->nodes[copies[i]];
        copy->name = copy->name || copy->input_mask == 0 ? copy->name : node->name;
    }
    return true;
}
