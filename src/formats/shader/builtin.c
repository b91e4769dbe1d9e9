// The built-in functions. Those of formulas apply to each component; the ones here need the whole
// vector.
#include <math.h>
#include <string.h>

#include "core/expr/call.h"
#include "formats/shader/reader.h"

static const Token PLUS = {TOKEN_SYMBOL, "+", 1};
static const Token MINUS = {TOKEN_SYMBOL, "-", 1};
static const Token TIMES = {TOKEN_SYMBOL, "*", 1};

static Value dot(Reader *reader, Value *x)
{
    return value_of_node(KIND_FLOAT, value_dot(reader, &x[0], &x[1]));
}

static Value length(Reader *reader, Value *x)
{
    return value_of_node(KIND_FLOAT, node_apply(reader, OP_SQRT, value_dot(reader, x, x), 0, 0));
}

static Value distance(Reader *reader, Value *x)
{
    Value difference = value_binary(reader, MINUS, &x[0], &x[1]);
    return length(reader, &difference);
}

static Value normalize(Reader *reader, Value *x)
{
    // V + L gives H itself, whose dot products are inputs and lose no digits.
    int zero = reader->zero;
    const int view_plus_light[] = {zero, reader->one, reader->one, zero};
    if (x->type.kind == KIND_DIRECTION &&
        memcmp(x->nodes, view_plus_light, sizeof view_plus_light) == 0) {
        return (Value){.type = x->type, .nodes = {zero, zero, zero, reader->one}};
    }
    Value scale =
        value_of_node(KIND_FLOAT, node_apply(reader, OP_RSQRT, value_dot(reader, x, x), 0, 0));
    return value_binary(reader, TIMES, x, &scale);
}

static Value reflect(Reader *reader, Value *x)
{
    Value scale = dot(reader, x);
    scale.nodes[0] = node_apply(reader, OP_MULTIPLY, node_constant(reader, -2), scale.nodes[0], 0);
    Value change = value_binary(reader, TIMES, &x[1], &scale);
    return value_binary(reader, PLUS, &x[0], &change);
}

static Value cross(Reader *reader, Value *x)
{
    Type type = {KIND_FLOAT, 3, 0, false};
    value_check_numeric(reader, &x[0]);
    value_check_numeric(reader, &x[1]);
    Value a = value_convert(reader, &x[0], type);
    Value b = value_convert(reader, &x[1], type);
    Value result = value_filled(type, reader->zero);
    for (int i = 0; i < 3; i++) {
        int forward =
            node_apply(reader, OP_MULTIPLY, a.nodes[(i + 1) % 3], b.nodes[(i + 2) % 3], 0);
        int backward =
            node_apply(reader, OP_MULTIPLY, a.nodes[(i + 2) % 3], b.nodes[(i + 1) % 3], 0);
        result.nodes[i] = node_apply(reader, OP_SUBTRACT, forward, backward, 0);
    }
    return result;
}

// HLSL's matrices are lists of rows, so its product is GLSL's with the factors exchanged.
static Value mul(Reader *reader, Value *x)
{
    return is_scalar(x[0].type) || is_scalar(x[1].type) ? value_binary(reader, TIMES, &x[0], &x[1])
                                                        : value_product(reader, &x[1], &x[0]);
}

// WGSL has the condition last, and HLSL first.
static Value choose(Reader *reader, Value *x)
{
    return x[2].type.kind == KIND_BOOL ? value_select(reader, &x[2], &x[1], &x[0])
                                       : value_select(reader, &x[0], &x[1], &x[2]);
}

static Value reduce(Reader *reader, const char *symbol, const Value *x)
{
    value_check_numeric(reader, x);
    Value result = value_of_node(KIND_BOOL, *symbol == '&' ? reader->one : reader->zero);
    for (int i = 0; i < component_count(x->type); i++) {
        Value component = value_of_node(x->type.kind, x->nodes[i]);
        result = value_binary(reader, token_scan(symbol), &result, &component);
    }
    return result;
}

static Value all(Reader *reader, Value *x)
{
    return reduce(reader, "&&", x);
}

static Value any(Reader *reader, Value *x)
{
    return reduce(reader, "||", x);
}

static Value negation(Reader *reader, Value *x)
{
    return value_unary(reader, OP_NOT, x);
}

typedef struct {
    const char *name;
    int arity;
    Value (*call)(Reader *reader, Value *arguments);
    const char *symbol; // In place of `call`: the operator that it stands for.
} Builtin;

static const Builtin BUILTINS[] = {
    {"all", 1, all, NULL},
    {"any", 1, any, NULL},
    {"cross", 2, cross, NULL},
    {"distance", 2, distance, NULL},
    {"dot", 2, dot, NULL},
    {"equal", 2, NULL, "=="},
    {"greaterThan", 2, NULL, ">"},
    {"greaterThanEqual", 2, NULL, ">="},
    {"length", 1, length, NULL},
    {"lessThan", 2, NULL, "<"},
    {"lessThanEqual", 2, NULL, "<="},
    {"mul", 2, mul, NULL},
    {"normalize", 1, normalize, NULL},
    {"not", 1, negation, NULL},
    {"notEqual", 2, NULL, "!="},
    {"reflect", 2, reflect, NULL},
    {"select", 3, choose, NULL},
};

static const Builtin *find_builtin(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(BUILTINS); i++) {
        if (strcmp(BUILTINS[i].name, name) == 0) {
            return &BUILTINS[i];
        }
    }
    return NULL;
}

// Formulas ignore letter case, but a shader's Sign or Pow is a function of its own.
bool is_builtin(const char *name)
{
    return find_builtin(name) || (is_function_name(name) && name[0] >= 'a');
}

static Value call_on_components(Reader *reader, const char *name, Value *arguments, int count)
{
    Type type = common_type(reader, arguments, count);
    bool keeps_ints = token_is_one_of(token_scan(name), "abs min max clamp sign");
    type.kind = keeps_ints && type.kind == KIND_INT ? KIND_INT : KIND_FLOAT;
    for (int j = 0; j < count; j++) {
        arguments[j] = value_convert(reader, &arguments[j], type);
    }
    Value result = value_filled(type, reader->zero);
    for (int i = 0; i < component_count(type); i++) {
        int nodes[MAX_ARGUMENTS] = {0};
        for (int j = 0; j < min_int(count, MAX_ARGUMENTS); j++) {
            nodes[j] = arguments[j].nodes[i];
        }
        double exponent = nodes[1] == UNSET ? (double)NAN : reader->values[nodes[1]];
        if (strncmp(name, "pow", strlen("pow")) == 0 && exponent == floor(exponent) &&
            node_freeze(reader, nodes[1], &exponent)) {
            nodes[1] = node_constant(reader, exponent);
        }
        result.nodes[i] = node_call(reader, name, nodes, count);
    }
    return result;
}

Value call_builtin(Reader *reader, const char *name, Value *arguments, int count)
{
    const Builtin *builtin = find_builtin(name);
    if (count == 3 && strcmp(name, "mix") == 0 && arguments[2].type.kind == KIND_BOOL) {
        return choose(reader, arguments);
    }
    if (!builtin) {
        return call_on_components(reader, name, arguments, count);
    }
    if (count != builtin->arity) {
        return reader_fail(reader, reader->at, "%s takes %d argument%s, not %d; write that many",
                           name, builtin->arity, builtin->arity == 1 ? "" : "s", count);
    }
    return builtin->call
               ? builtin->call(reader, arguments)
               : value_binary(reader, token_scan(builtin->symbol), &arguments[0], &arguments[1]);
}
