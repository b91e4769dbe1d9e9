// A shader's arithmetic on vectors and matrices, as operations on the graph's scalar nodes.
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "formats/shader/reader.h"
#include "formats/shader/simplify.h"

static bool can_use(Reader *reader, const int *nodes, int count)
{
    reader_spend(reader, 1);
    for (int i = 0; i < count && i < MAX_ARGUMENTS; i++) {
        if (nodes[i] == UNSET) {
            reader_fail(reader, reader->at,
                        "a variable is used before it has a value; set it first");
        }
    }
    return !reader->has_failed;
}

// Finishes an attempt to add nodes: evaluates those from `first` on that are constant, and returns
// `*node`, or 0's node if the attempt failed.
static int added(Reader *reader, int first, bool succeeded, const int *node)
{
    graph_fold(&reader->builder.graph, NULL, first, reader->values);
    return reader_check(reader, succeeded) ? *node : reader->zero;
}

int node_constant(Reader *reader, double value)
{
    int first = reader->builder.graph.node_count;
    int node = 0;
    if (!(fabs(value) <= (double)FLT_MAX)) {
        reader_fail(reader, reader->at,
                    "the number is too large for a float; keep it below 3.4e38");
    }
    return added(reader, first,
                 !reader->has_failed &&
                     builder_constant(&reader->builder, value, &node, reader->error),
                 &node);
}

int node_apply(Reader *reader, OperationId operation, int x, int y, int z)
{
    int first = reader->builder.graph.node_count;
    const int arguments[] = {x, y, z};
    int node = 0;
    return added(reader, first,
                 can_use(reader, arguments, operation_get(operation)->arity) &&
                     call_simplified(&reader->builder, operation, arguments, &node, reader->error),
                 &node);
}

int node_call(Reader *reader, const char *function, const int *arguments, int count)
{
    int first = reader->builder.graph.node_count;
    int node = 0;
    return added(
        reader, first,
        can_use(reader, arguments, count) &&
            call_function(&reader->builder, function, arguments, count, &node, reader->error),
        &node);
}

int node_formula(Reader *reader, const char *text, const Scope *scope)
{
    int first = reader->builder.graph.node_count;
    int node = 0;
    bool parsed = can_use(reader, NULL, 0) &&
                  (expression_parse(text, scope, &reader->builder, &node, reader->error) ||
                   FAIL_WITHIN(reader->error, "the formula \"%.80s\"", text));
    return added(reader, first, parsed, &node);
}

static void mark_as_structure(Reader *reader, int index)
{
    const Node *node = &reader->builder.nodes[index];
    if (!reader->origins[index].is_structure) {
        reader->origins[index].is_structure = true;
        for (int i = 0; i < operation_get(node->operation)->arity; i++) {
            mark_as_structure(reader, node->arguments[i]);
        }
    }
}

bool node_freeze(Reader *reader, int node, double *value)
{
    if (!can_use(reader, &node, 1) || !isfinite(reader->values[node])) {
        return false;
    }
    mark_as_structure(reader, node);
    *value = reader->values[node];
    return true;
}

// Integers and truth values that are constant become plain numbers.
static int frozen_if_constant(Reader *reader, Kind kind, int node)
{
    double value;
    return kind < KIND_FLOAT && node_freeze(reader, node, &value) ? node_constant(reader, value)
                                                                  : node;
}

Value value_filled(Type type, int node)
{
    Value value = {.type = type};
    for (int i = 0; i < MAX_COMPONENTS; i++) {
        value.nodes[i] = node;
    }
    return value;
}

Value value_of_node(Kind kind, int node)
{
    return value_filled((Type){kind, 1, 0, false}, node);
}

// Each number in the file is a node of its own, so that it can be tuned apart from an equal one.
static int literal_node(Reader *reader, ShaderConstant literal)
{
    int first = reader->builder.graph.node_count;
    for (int i = 0; i < first; i++) {
        if (reader->origins[i].literal.text == literal.text) {
            return i;
        }
    }
    Node leaf = {.operation = OP_CONSTANT, .constant = fabs(literal.value), .name = "literal"};
    int node = 0;
    node = added(reader, first,
                 !reader->has_failed && builder_add(&reader->builder, leaf, &node, reader->error),
                 &node);
    node = literal.value < 0 ? node_apply(reader, OP_NEGATE, node, 0, 0) : node;
    if (!reader->has_failed) {
        reader->origins[node].literal = literal;
    }
    return node;
}

Value value_of_number(Reader *reader, Token number, const Token *minus)
{
    char *end;
    double magnitude = strtod(number.text, &end);
    end -= end - number.text > number.length; // The point of 1.xxx.
    Token suffix = {TOKEN_NAME, end, (int)(number.text + number.length - end)};
    if (number.kind != TOKEN_NUMBER || suffix.length < 0 ||
        (suffix.length > 0 && !token_is_one_of(suffix, "f F h H l L lf LF hf HF u U i"))) {
        return reader_fail(reader, number, "\"%.*s\" is not a number; correct it",
                           SPELLING(number));
    }
    bool is_hexadecimal = number.length > 1 && (number.text[1] == 'x' || number.text[1] == 'X');
    bool is_typed_int = is_hexadecimal || token_is_one_of(suffix, "u U i");
    bool is_int = is_typed_int || strspn(number.text, "0123456789") == (size_t)number.length;
    if (is_int && !is_hexadecimal && number.text[0] == '0') { // Octal, as in C.
        magnitude = (double)strtoull(number.text, NULL, 8);
    }
    const char *start = minus ? minus->text : number.text;
    ShaderConstant literal = {start, (int)(end - start), .value = minus ? -magnitude : magnitude};
    bool is_plain = is_typed_int || magnitude == 0 || magnitude == 1 || magnitude > (double)FLT_MAX;
    return value_of_node(is_int ? KIND_INT : KIND_FLOAT, is_plain
                                                             ? node_constant(reader, literal.value)
                                                             : literal_node(reader, literal));
}

Value value_element(const Value *value, int index)
{
    int size = value->type.count > 0 ? value->type.size : 1;
    Value element = {.type = {value->type.kind, size, 0, false}, .variable = value->variable};
    for (int i = 0; i < size; i++) {
        element.nodes[i] = value->nodes[index * size + i];
        element.places[i] = value->places[index * size + i];
    }
    return element;
}

bool value_check_numeric(Reader *reader, const Value *value)
{
    if (value->type.kind == KIND_DIRECTION) {
        reader_fail(reader, reader->at,
                    "the vectors N, V, L and H have no components here; only add, scale, normalize "
                    "or reflect them, and take their dot products");
    } else if (value->type.kind > KIND_DIRECTION) {
        reader_fail(reader, reader->at, "this has no value as a number; use a number or a vector");
    }
    return !reader->has_failed;
}

// An integer that varies may be negative too, if it is a difference.
static void watch_for_wrapping(Reader *reader, int node)
{
    double value = reader->values[node];
    bool may_wrap = isfinite(value) ? value < 0 || value > UINT32_MAX
                                    : reader->builder.graph.nodes[node].operation == OP_SUBTRACT;
    if (may_wrap && !reader->may_wrap.text) {
        reader->may_wrap = reader->at;
    }
}

static int convert_node(Reader *reader, int node, Kind from, Kind to)
{
    if (node == UNSET) {
        return node;
    }
    if (from == KIND_INT) {
        watch_for_wrapping(reader, node);
    }
    if (to == KIND_BOOL && from != KIND_BOOL) {
        node = node_apply(reader, OP_NOT_EQUAL, node, reader->zero, 0);
    } else if (to == KIND_INT && from == KIND_FLOAT) {
        node = node_call(reader, "trunc", &node, 1);
    }
    return frozen_if_constant(reader, to, node);
}

// A scalar fills a vector, and as in HLSL a longer vector is cut.
Value value_convert(Reader *reader, const Value *value, Type type)
{
    Type from = value->type;
    bool is_vec3 = type.kind >= KIND_FLOAT && type.size == 3 && type.count == 0;
    Value result = *value;
    result.variable = NULL;
    if ((from.kind == KIND_DIRECTION && is_vec3) ||
        (from.kind == KIND_STRUCT && type.kind == KIND_STRUCT)) {
        return result;
    }
    type.kind = type.kind == KIND_DIRECTION ? KIND_FLOAT : type.kind;
    type.count = type.count < 0 ? from.count : type.count;
    type.size = type.size == 0 ? from.size : type.size;
    bool fits =
        from.count == type.count && (type.count ? from.size == type.size : from.size >= type.size);
    if (!value_check_numeric(reader, value) || type.kind > KIND_FLOAT ||
        !(fits || is_scalar(from))) {
        return reader_fail(reader, reader->at,
                           "a value of %d components does not fit the type here; correct it",
                           component_count(from));
    }
    result.type = type;
    for (int i = 0; i < component_count(type); i++) {
        result.nodes[i] = convert_node(reader, value->nodes[fits ? i : 0], from.kind, type.kind);
    }
    return result;
}

Type common_type(Reader *reader, const Value *values, int count)
{
    Type type = {KIND_BOOL, 1, 0, false};
    Kind kind = KIND_BOOL;
    for (int i = 0; i < count && value_check_numeric(reader, &values[i]); i++) {
        Type own = values[i].type;
        type = is_scalar(type) || (!is_scalar(own) && own.size < type.size) ? own : type;
        kind = own.kind > kind ? own.kind : kind;
    }
    type.kind = kind;
    return type;
}

Value value_unary(Reader *reader, OperationId operation, const Value *x)
{
    Value result = value_filled(x->type, reader->zero);
    if (operation == OP_NOT || x->type.kind != KIND_DIRECTION) {
        value_check_numeric(reader, x);
    }
    result.type.kind = operation == OP_NOT         ? KIND_BOOL
                       : x->type.kind == KIND_BOOL ? KIND_INT
                                                   : x->type.kind;
    for (int i = 0; i < component_count(result.type); i++) {
        result.nodes[i] = frozen_if_constant(reader, result.type.kind,
                                             node_apply(reader, operation, x->nodes[i], 0, 0));
    }
    return result;
}

// False unless the result is a sum of directions too.
static bool combine_directions(Reader *reader, OperationId operation, const Value *x,
                               const Value *y, Value *result)
{
    if (operation == OP_MULTIPLY && y->type.kind == KIND_DIRECTION) {
        const Value *direction = y;
        y = x;
        x = direction;
    }
    bool is_sum =
        (operation == OP_ADD || operation == OP_SUBTRACT) && y->type.kind == KIND_DIRECTION;
    bool is_scaled = (operation == OP_MULTIPLY || operation == OP_DIVIDE) && is_scalar(y->type) &&
                     y->type.kind <= KIND_FLOAT;
    if (x->type.kind != KIND_DIRECTION || !(is_sum || is_scaled)) {
        return false;
    }
    *result = value_filled(x->type, reader->zero);
    for (int i = 0; i < DIRECTION_COUNT; i++) {
        if (is_sum || x->nodes[i] != reader->zero) {
            result->nodes[i] =
                node_apply(reader, operation, x->nodes[i], y->nodes[is_sum ? i : 0], 0);
        }
    }
    return true;
}

// OP_COUNT for %.
static OperationId operation_of(Token symbol)
{
    OperationId operation = OP_ADD;
    while (operation < OP_COUNT && !token_is(symbol, operation_get(operation)->entry.name)) {
        operation++;
    }
    return operation;
}

Value value_binary(Reader *reader, Token symbol, const Value *x, const Value *y)
{
    OperationId operation = operation_of(symbol);
    Value result;
    if (combine_directions(reader, operation, x, y, &result)) {
        return result;
    }
    if (operation == OP_MULTIPLY && (x->type.is_glsl_matrix || y->type.is_glsl_matrix) &&
        !is_scalar(x->type) && !is_scalar(y->type)) {
        return value_product(reader, x, y);
    }
    Type type = common_type(reader, (const Value[]){*x, *y}, 2);
    type.kind = conditions_taken(operation) ? KIND_BOOL
                : type.kind == KIND_BOOL    ? KIND_INT
                                            : type.kind;
    Value left = value_convert(reader, x, type);
    Value right = value_convert(reader, y, type);
    result = value_filled(type, reader->zero);
    result.type.kind = is_condition(operation) ? KIND_BOOL : type.kind;
    for (int i = 0; i < component_count(type); i++) {
        const int pair[] = {left.nodes[i], right.nodes[i]};
        int node = operation == OP_COUNT ? node_call(reader, "fmod", pair, 2)
                                         : node_apply(reader, operation, pair[0], pair[1], 0);
        result.nodes[i] = convert_node(
            reader, node, operation == OP_DIVIDE ? KIND_FLOAT : result.type.kind, result.type.kind);
    }
    return result;
}

Value value_select(Reader *reader, const Value *condition, const Value *yes, const Value *no)
{
    bool are_directions = yes->type.kind == KIND_DIRECTION && no->type.kind == KIND_DIRECTION &&
                          is_scalar(condition->type);
    Type type =
        are_directions ? yes->type : common_type(reader, (const Value[]){*condition, *yes, *no}, 3);
    Value test = value_convert(
        reader, condition, (Type){KIND_BOOL, are_directions ? 4 : type.size, type.count, false});
    Value first = value_convert(reader, yes, type);
    Value result = value_convert(reader, no, type);
    for (int i = 0; i < component_count(type); i++) {
        bool is_set = first.nodes[i] != UNSET && result.nodes[i] != UNSET;
        result.nodes[i] =
            is_set ? node_apply(reader, OP_SELECT, test.nodes[i], first.nodes[i], result.nodes[i])
                   : UNSET;
    }
    return result;
}

static int add_product(Reader *reader, int sum, int x, int y)
{
    return node_apply(reader, OP_ADD, sum, node_apply(reader, OP_MULTIPLY, x, y, 0), 0);
}

int value_dot(Reader *reader, const Value *x, const Value *y)
{
    int sum = reader->zero;
    if (x->type.kind == KIND_DIRECTION && y->type.kind == KIND_DIRECTION) {
        for (int i = 0; i < DIRECTION_COUNT; i++) {
            for (int j = 0; j < DIRECTION_COUNT; j++) {
                int weight = node_apply(reader, OP_MULTIPLY, x->nodes[i], y->nodes[j], 0);
                if (weight != reader->zero) {
                    sum = add_product(reader, sum, weight, dot_of_directions(reader, i, j));
                }
            }
        }
        return sum;
    }
    Type type = {KIND_FLOAT, common_type(reader, (const Value[]){*x, *y}, 2).size, 0, false};
    Value left = value_convert(reader, x, type);
    Value right = value_convert(reader, y, type);
    for (int i = 0; i < type.size; i++) {
        sum = add_product(reader, sum, left.nodes[i], right.nodes[i]);
    }
    return sum;
}

// A matrix's elements are its columns. A vector is a row on the left, and a column on the right.
Value value_product(Reader *reader, const Value *x, const Value *y)
{
    int rows = x->type.count ? x->type.size : 1;
    int inner = x->type.count ? x->type.count : x->type.size;
    int columns = max_int(y->type.count, 1);
    if (!value_check_numeric(reader, x) || !value_check_numeric(reader, y) ||
        inner != y->type.size || columns > 4) {
        return reader_fail(reader, reader->at,
                           "the sizes in this matrix product differ; correct them");
    }
    Type type = {KIND_FLOAT, rows * columns, 0, false};
    if (x->type.count && y->type.count) {
        type = (Type){KIND_FLOAT, rows, columns, x->type.is_glsl_matrix};
    }
    Value result = value_filled(type, reader->zero);
    for (int i = 0; i < rows * columns; i++) {
        for (int k = 0; k < inner; k++) {
            result.nodes[i] = add_product(reader, result.nodes[i], x->nodes[k * rows + i % rows],
                                          y->nodes[i / rows * inner + k]);
        }
    }
    return result;
}
