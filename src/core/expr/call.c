#include "core/expr/call.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "core/expr/expression.h"

// A function that is defined by a formula in others. It gets its derivatives, intervals, cost and
// code from the operations in that formula.
typedef struct {
    const char *name;
    int arity;
    const char *formula;
} Shorthand;

static const Shorthand SHORTHANDS[] = {
    {"atan", 2, "atan2(x, y)"},
    {"ceil", 1, "-floor(-x)"},
    {"degrees", 1, "x * 57.295779513082321"},
    {"exp10", 1, "exp2(x * 3.3219280948873623)"},
    {"fabs", 1, "abs(x)"},
    {"fma", 3, "x * y + z"},
    {"fmax", 2, "max(x, y)"},
    {"fmin", 2, "min(x, y)"},
    {"fmod", 2, "x - y * trunc(x / y)"},
    {"frac", 1, "fract(x)"},
    {"hypot", 2, "sqrt(x * x + y * y)"},
    {"lerp", 3, "mix(x, y, z)"},
    {"log10", 1, "log2(x) * 0.3010299956639812"},
    {"mad", 3, "x * y + z"},
    {"mod", 2, "x - y * floor(x / y)"},
    {"radians", 1, "x * 0.017453292519943295"},
    {"rcp", 1, "1 / x"},
    {"round", 1, "floor(x + 0.5)"},
    {"rsqrt", 1, "inversesqrt(x)"},
    {"trunc", 1, "sign(x) * floor(abs(x))"},
};

static bool add_pair(GraphBuilder *builder, OperationId operation, int left, int right, int *index,
                     Error *error)
{
    return builder_add(builder, (Node){.operation = operation, .arguments = {left, right}}, index,
                       error);
}

static bool is_whole_exponent(const GraphBuilder *builder, int index, int *exponent)
{
    const Node *node = &builder->nodes[index];
    bool is_negative = node->operation == OP_NEGATE;
    node = is_negative ? &builder->nodes[node->arguments[0]] : node;
    if (node->operation != OP_CONSTANT || node->constant > MAX_WHOLE_EXPONENT ||
        node->constant != floor(node->constant)) {
        return false;
    }
    *exponent = (int)(is_negative ? -node->constant : node->constant);
    return true;
}

// By repeated squaring.
static bool add_power(GraphBuilder *builder, int base, int exponent, int *index, Error *error)
{
    int part = base;
    if (exponent <= 0) {
        return builder_constant(builder, 1, index, error) &&
               (exponent == 0 || (add_power(builder, base, -exponent, &part, error) &&
                                  add_pair(builder, OP_DIVIDE, *index, part, index, error)));
    }
    *index = base;
    return exponent == 1 ||
           (add_power(builder, base, exponent / 2, &part, error) &&
            add_pair(builder, OP_MULTIPLY, part, part, index, error) &&
            (exponent % 2 == 0 || add_pair(builder, OP_MULTIPLY, *index, base, index, error)));
}

bool call_operation(GraphBuilder *builder, OperationId operation, const int *arguments, int *index,
                    Error *error)
{
    int exponent;
    if (operation == OP_POW && is_whole_exponent(builder, arguments[1], &exponent)) {
        return add_power(builder, arguments[0], exponent, index, error);
    }
    if (operation == OP_SMOOTHSTEP &&
        (builder->nodes[arguments[0]].input_mask || builder->nodes[arguments[1]].input_mask)) {
        return call_formula(builder, "smoothstep(0, 1, (z - x) / (y - x))", arguments, 3, index,
                            error);
    }
    Node node = {.operation = operation};
    for (int i = 0; i < operation_get(operation)->arity; i++) {
        node.arguments[i] = arguments[i];
        if (i < conditions_taken(operation) &&
            !is_condition(builder->nodes[arguments[i]].operation) &&
            !call_formula(builder, "x != 0", &arguments[i], 1, &node.arguments[i], error)) {
            return false;
        }
    }
    return builder_add(builder, node, index, error);
}

static const Shorthand *find_shorthand(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(SHORTHANDS); i++) {
        if (names_match(SHORTHANDS[i].name, name)) {
            return &SHORTHANDS[i];
        }
    }
    return NULL;
}

// A name may have both, with different numbers of arguments, as atan has.
typedef struct {
    const Operation *operation;
    const Shorthand *shorthand;
} Meanings;

// C's names for floats end in f, as in powf.
static Meanings find_meanings(const char *name)
{
    Meanings found = {catalog_find(&FUNCTIONS, name), find_shorthand(name)};
    size_t length = strlen(name);
    if (found.operation || found.shorthand || length < 2 || length > MAX_NAME_LENGTH ||
        name[length - 1] != 'f' || strcmp(name, "modf") == 0) {
        return found;
    }
    char stem[MAX_NAME_LENGTH + 1];
    snprintf(stem, sizeof stem, "%.*s", (int)length - 1, name);
    return (Meanings){catalog_find(&FUNCTIONS, stem), find_shorthand(stem)};
}

bool is_function_name(const char *name)
{
    Meanings found = find_meanings(name);
    return found.operation || found.shorthand;
}

bool call_function(GraphBuilder *builder, const char *name, const int *arguments, int count,
                   int *index, Error *error)
{
    Meanings found = find_meanings(name);
    const Operation *operation = found.operation;
    if (operation && operation->arity == count) {
        return call_operation(builder, (OperationId)(operation - operation_get(OP_CONSTANT)),
                              arguments, index, error);
    }
    if (found.shorthand && found.shorthand->arity == count) {
        return call_formula(builder, found.shorthand->formula, arguments, count, index, error);
    }
    if (!operation && !found.shorthand) {
        catalog_require(&FUNCTIONS, name, error);
        return false;
    }
    int arity = operation ? operation->arity : found.shorthand->arity;
    return FAIL_INPUT(error, "%s takes %d argument%s, not %d; write %s", name, arity,
                      arity == 1 ? "" : "s", count,
                      operation ? operation->entry.summary : "that many");
}

bool call_formula(GraphBuilder *builder, const char *text, const int *arguments, int count,
                  int *index, Error *error)
{
    const char *const names[MAX_ARGUMENTS] = {"x", "y", "z"};
    Binding bindings[MAX_ARGUMENTS];
    for (int i = 0; i < min_int(count, MAX_ARGUMENTS); i++) {
        bindings[i] = (Binding){{names[i], ""}, arguments[i]};
    }
    return expression_parse(text, &(Scope){bindings, count}, builder, index, error);
}
