// The operations of an expression. Each row holds one operation's syntax, cost, value, derivatives
// and interval rules.
#pragma once

#include "core/expr/interval.h"
#include "support/base/catalog.h"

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
    OP_LESS, // From here to OP_NOT, conditions: their value is 1 or 0.
    OP_LESS_EQUAL,
    OP_GREATER,
    OP_GREATER_EQUAL,
    OP_EQUAL,
    OP_NOT_EQUAL,
    OP_AND, // The arguments of these three, and the first of OP_SELECT, are conditions.
    OP_OR,
    OP_NOT,
    OP_SELECT, // x ? y : z
    OP_POW,    // From here on, functions: written name(arguments), as in shaders.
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
    OP_RSQRT,
    OP_TAN,
    OP_ASIN,
    OP_ACOS,
    OP_ATAN,
    OP_ATAN2,
    OP_SINH,
    OP_COSH,
    OP_TANH,
    OP_ASINH,
    OP_ACOSH,
    OP_ATANH,
    OP_SIGN,
    OP_FLOOR,
    OP_FRACT,
    OP_STEP,
    OP_SMOOTHSTEP, // Its edges depend on no input.
    OP_COUNT,
} OperationId;

// How tightly the syntax binds. Operators of equal precedence group from the left.
typedef enum {
    PRECEDENCE_CHOICE,
    PRECEDENCE_OR,
    PRECEDENCE_AND,
    PRECEDENCE_EQUALITY,
    PRECEDENCE_ORDER,
    PRECEDENCE_SUM,
    PRECEDENCE_PRODUCT,
    PRECEDENCE_SIGN,
    PRECEDENCE_ATOM, // Numbers, names and calls.
} Precedence;

typedef struct {
    double by[MAX_ARGUMENTS];
} Partials;

typedef struct {
    Entry entry; // The name is the operator's symbol or the function's name.
    int arity;
    Precedence precedence;
    int cost;
    bool commutes;
    double (*value)(const double *x);
    // The partial derivative for each argument, or 0 where it is infinite and the value is finite.
    // NULL for + and *, which the evaluator handles itself.
    Partials (*partials)(const double *x);
    // Widens the bounds at the corners of the arguments' box to the extremes inside it, if any.
    Interval (*widen)(const Interval *x, Interval at_corners);
    // Returns the hazard for arguments within these bounds, or NULL. The pointer is NULL for an
    // operation that is always defined.
    const Hazard *(*hazard)(const Interval *x);
} Operation;

extern const Catalog FUNCTIONS; // The operations from OP_POW on.

const Operation *operation_get(OperationId id);

static inline bool is_condition(OperationId id)
{
    return id >= OP_LESS && id <= OP_NOT;
}

// How many of its arguments, from the first, are conditions.
static inline int conditions_taken(OperationId id)
{
    return id == OP_AND || id == OP_OR ? 2 : id == OP_NOT || id == OP_SELECT ? 1 : 0;
}
