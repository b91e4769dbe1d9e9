// What a node of an expression can be. Each row holds all that is known of its operation: the
// syntax, the cost, the value, the derivatives and the bounds.
#pragma once

#include "base/catalog.h"
#include "expr/interval.h"

enum {
    MAX_ARGUMENTS = 3
};

typedef enum {
    OP_CONSTANT,
    OP_INPUT,
    OP_PARAMETER,
    OP_NEGATE,
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_POW, // From here on, functions: written name(arguments), as in shaders.
    OP_EXP2,
    OP_EXP,
    OP_LOG2,
    OP_LOG,
    OP_SQRT,
    OP_SIN,
    OP_COS,
    OP_ABS,
    OP_MIN,
    OP_MAX,
    OP_SATURATE,
    OP_CLAMP,
    OP_MIX, // from + (to - from) * t
    OP_COUNT,
} OperationId;

// How tightly the syntax binds. Operators of equal precedence group from the left.
typedef enum {
    PRECEDENCE_SUM,
    PRECEDENCE_PRODUCT,
    PRECEDENCE_SIGN,
    PRECEDENCE_ATOM, // Numbers, names and calls.
} Precedence;

typedef struct {
    double by[MAX_ARGUMENTS];
} Slopes;

typedef struct {
    Entry entry; // The name is the operator's symbol or the function's name.
    int arity;
    Precedence precedence;
    int cost;
    bool commutes;
    double (*value)(const double *x);
    // The derivative by each argument. Where it is infinite but the value is not, 0. NULL for
    // + and *, which the evaluator knows.
    Slopes (*slopes)(const double *x);
    // Widens the bounds at the corners of the arguments' box to the extremes inside it, if any.
    Interval (*widen)(const Interval *x, Interval at_corners);
    // What can go wrong for arguments within these bounds, or NULL. Itself NULL where nothing can.
    const Hazard *(*hazard)(const Interval *x);
} Operation;

extern const Catalog FUNCTIONS; // The operations from OP_POW on.

const Operation *operation_get(OperationId id);
