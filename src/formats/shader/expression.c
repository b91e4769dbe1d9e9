// A shader's expressions, evaluated as they are parsed.
#include <stdio.h>
#include <string.h>

#include "formats/shader/reader.h"

// From the loosest to the tightest.
static const char *const OPERATORS[] = {"||", "&&", "== !=", "< <= > >=", "+ -", "* / %"};

enum {
    LOGICAL_LEVELS = 2
};

// The arguments of a constructor, with their components in one row.
typedef struct {
    int nodes[MAX_COMPONENTS];
    int count;
    Value first;
    int item_count;
} Components;

static void read_items(Reader *reader, Kind kind, const char *close, Components *all)
{
    reader_enter(reader);
    while (!reader->has_failed && !reader_accept(reader, close)) {
        if (reader_accept(reader, "{")) {
            read_items(reader, kind, "}", all);
        } else {
            Value item = read_expression(reader);
            item =
                value_convert(reader, &item, (Type){kind, item.type.size, item.type.count, false});
            all->first = all->item_count++ == 0 ? item : all->first;
            for (int i = 0; i < component_count(item.type); i++, all->count++) {
                all->nodes[min_int(all->count, MAX_COMPONENTS - 1)] = item.nodes[i];
            }
            if (all->item_count > 1 && value_check_numeric(reader, &item)) {
                value_check_numeric(reader, &all->first);
            }
        }
        if (!token_is(reader_peek(reader, 0), close)) {
            reader_expect(reader, ",");
        }
    }
    reader->depth--;
}

static Value read_constructor(Reader *reader, Type type, const char *close)
{
    Token at = reader->at;
    Components all = {.first = value_of_node(KIND_FLOAT, reader->zero)};
    read_items(reader, type.kind, close, &all);
    reader->at = at;
    type.size = type.size == 0 ? all.first.type.size : type.size;
    type.count = type.count < 0 ? max_int(all.count / type.size, 1) : type.count;
    if (all.item_count <= 1 && type.count == 0) {
        return value_convert(reader, &all.first, type);
    }
    bool is_diagonal = type.is_glsl_matrix && all.count == 1;
    if (all.count > MAX_COMPONENTS || !value_check_numeric(reader, &all.first) ||
        (all.count != component_count(type) && all.count > 0 && !is_diagonal)) {
        return reader_fail(reader, at,
                           "this has %d components, but its type has %d; give that many", all.count,
                           min_int(component_count(type), MAX_COMPONENTS));
    }
    Value result = value_filled(type, reader->zero);
    for (int i = 0; all.count > 0 && i < component_count(type); i++) {
        bool is_given = !is_diagonal || i / type.size == i % type.size;
        result.nodes[i] = is_given ? all.nodes[is_diagonal ? 0 : i] : reader->zero;
    }
    return result;
}

Value read_initialiser(Reader *reader, Type type)
{
    if (reader_accept(reader, "{")) {
        return read_constructor(reader, type, "}");
    }
    Token at = reader->at;
    Value value = read_expression(reader);
    reader->at = at;
    return value_convert(reader, &value, type);
}

// Higher is better, and -1 is no match. Without `converts`, the sizes must be the same.
static int match_score(const Signature *signature, const Value *arguments, int count, bool converts)
{
    int score = signature->count == count ? 0 : -1;
    for (int i = 0; score >= 0 && i < count; i++) {
        Type wanted = signature->formals[i].type;
        Type given = arguments[i].type;
        given.kind = given.kind == KIND_DIRECTION ? KIND_FLOAT : given.kind;
        bool has_same_size = wanted.size == given.size && wanted.count == given.count;
        if ((wanted.kind == KIND_STRUCT) != (given.kind == KIND_STRUCT) ||
            !(has_same_size || (converts && (is_scalar(given) || given.size > wanted.size)))) {
            return -1;
        }
        score += 2 * has_same_size + (wanted.kind == given.kind);
    }
    return score;
}

static Declaration *find_overload(Reader *reader, Token name, const Value *arguments, int count,
                                  bool converts, Signature *signature)
{
    Declaration *best = NULL;
    const Declaration *rival = NULL;
    int best_score = -1;
    for (Declaration *function = NULL;
         !reader->has_failed &&
         (function = outline_find(&reader->outline, DECLARED_FUNCTION, name, function)) != NULL;) {
        Signature candidate;
        read_signature(reader, function, &candidate);
        int score = match_score(&candidate, arguments, count, converts);
        if (score > best_score) {
            best = function;
            best_score = score;
            *signature = candidate;
            rival = NULL;
        } else if (score == best_score) {
            rival = function;
        }
    }
    if (best && rival) {
        best->rival = rival;
    }
    reader->at = name;
    return best;
}

typedef struct {
    Value arguments[MAX_CALL_ARGUMENTS];
    Value passed[MAX_CALL_ARGUMENTS]; // Converted to the parameters' types.
    Signature signature;
} CallSpace;

static Value call_own(Reader *reader, Declaration *function, CallSpace *space)
{
    Token at = reader->at;
    const Signature *signature = &space->signature;
    const Value *arguments = space->arguments;
    Value *passed = space->passed;
    for (int i = 0; i < signature->count; i++) {
        const Formal *formal = &signature->formals[i];
        passed[i] = formal->is_in ? value_convert(reader, &arguments[i], formal->type)
                                  : value_filled(formal->type, UNSET);
    }
    Value result = run_function(reader, function, signature, passed);
    reader->at = at;
    for (int i = 0; i < signature->count; i++) {
        if (signature->formals[i].is_out && reader->conditional_depth > 0) {
            reader_fail(
                reader, at,
                "a call with an out parameter is not supported inside ?:, && or ||; use if");
        } else if (signature->formals[i].is_out) {
            assign(reader, &arguments[i], &passed[i]);
        }
    }
    return result;
}

// The "(" is next.
static Value read_call_in(Reader *reader, Token name, CallSpace *space)
{
    char text[MAX_NAME_LENGTH + 1];
    snprintf(text, sizeof text, "%.*s", SPELLING(name));
    if (!is_builtin(text) && !outline_find(&reader->outline, DECLARED_FUNCTION, name, NULL)) {
        return reader_fail(
            reader, name,
            "the function \"%s\" is not supported, and is not defined; copy it into the file%s",
            text, reader->source.files.skipped);
    }
    Value *arguments = space->arguments;
    int count = 0;
    reader_take(reader);
    while (!reader->has_failed && !reader_accept(reader, ")")) {
        if (count == MAX_CALL_ARGUMENTS) {
            return reader_fail(reader, name, "more than the limit of %d arguments; pass fewer",
                               count);
        }
        arguments[count++] = read_expression(reader);
        if (!token_is(reader_peek(reader, 0), ")")) {
            reader_expect(reader, ",");
        }
    }
    Declaration *function =
        find_overload(reader, name, arguments, count, !is_builtin(text), &space->signature);
    return function ? call_own(reader, function, space)
           : is_builtin(text)
               ? call_builtin(reader, text, arguments, count)
               : reader_fail(reader, name,
                             "no \"%s\" takes these %d arguments; pass one for each parameter%s",
                             text, count, reader->source.files.skipped);
}

// Calls nest, and a host's thread may have only 512 KiB of stack, so their arguments are not on it.
static Value read_call(Reader *reader, Token name)
{
    Arena arena = {0};
    CallSpace *space = arena_alloc(&arena, 1, sizeof *space, reader->error);
    if (!space) {
        reader_check(reader, false);
        return value_of_node(KIND_FLOAT, reader->zero);
    }
    Value value = read_call_in(reader, name, space);
    arena_free(&arena);
    return value;
}

static Value read_name(Reader *reader, Token name)
{
    Variable *variable = find_variable(reader, name);
    if (variable && variable->unknown) {
        return fail_unknown_input(reader, variable->unknown);
    }
    if (variable) {
        Value value = variable->value;
        value.variable = variable;
        for (int i = 0; i < MAX_COMPONENTS; i++) {
            value.places[i] = (uint8_t)i;
        }
        return value;
    }
    if (token_is_one_of(name, "true false")) {
        return value_of_node(KIND_BOOL, token_is(name, "true") ? reader->one : reader->zero);
    }
    Value given = bind_global(reader, name);
    if (given.type.kind != KIND_VOID) {
        return given;
    }
    Declaration *global = outline_find(&reader->outline, DECLARED_VALUE, name, NULL);
    if (global) {
        return read_global(reader, global);
    }
    char text[MAX_NAME_LENGTH + 1];
    snprintf(text, sizeof text, "%.*s", SPELLING(name));
    double constant;
    if (find_named_constant(text, &constant)) {
        return value_of_node(KIND_FLOAT, node_constant(reader, constant));
    }
    return reader_fail(
        reader, name,
        "\"%s\" has no value; if it is a uniform or is defined elsewhere, give it one with %s%s",
        text, reader->request->override_syntax, reader->source.files.skipped);
}

static Value read_primary(Reader *reader)
{
    Token token = reader_peek(reader, 0);
    Type type;
    if (token.kind == TOKEN_NUMBER) {
        return value_of_number(reader, reader_take(reader), NULL);
    }
    if (reader_accept(reader, "(")) {
        Value value = read_expression(reader);
        reader_expect(reader, ")");
        return value;
    }
    if (token.kind != TOKEN_NAME) {
        return reader_fail_expecting(reader, "a value");
    }
    if (!find_variable(reader, token) && read_type(reader, &type)) {
        reader_expect(reader, "(");
        return read_constructor(reader, type, ")");
    }
    reader_take(reader);
    return token_is(reader_peek(reader, 0), "(") ? read_call(reader, token)
                                                 : read_name(reader, token);
}

static Value read_member(Reader *reader, const Value *value)
{
    Token name = reader_take(reader);
    if (value->input) {
        return bind_member(reader, value->input, name);
    }
    if (value->type.kind == KIND_DIRECTION && token_is(name, "xyz")) {
        return *value;
    }
    value_check_numeric(reader, value);
    const char *const letters = "xyzwrgbastpq";
    Value result = {.type = {value->type.kind, name.length, 0, false}, .variable = value->variable};
    bool is_swizzle = name.kind == TOKEN_NAME && name.length <= 4 && value->type.count == 0;
    for (int i = 0; is_swizzle && i < name.length; i++) {
        const char *letter = strchr(letters, name.text[i]);
        int index = letter ? (int)(letter - letters) % 4 : 0;
        is_swizzle = letter && index < value->type.size;
        result.nodes[i] = value->nodes[index];
        result.places[i] = value->places[index];
    }
    return is_swizzle
               ? result
               : reader_fail(reader, name, "this value has no component \"%.*s\"; correct it",
                             SPELLING(name));
}

static Value read_index(Reader *reader, const Value *value)
{
    Token at = reader->at;
    int count = value->type.count ? value->type.count : value->type.size;
    double index = -1;
    node_freeze(reader, read_expression(reader).nodes[0], &index);
    reader_expect(reader, "]");
    if (!value_check_numeric(reader, value) || index < 0 || index >= count) {
        return reader_fail(
            reader, at,
            "the index must be a constant from 0 to %d; to choose by an input, use ?:", count - 1);
    }
    return value_element(value, (int)index);
}

static Value read_postfix(Reader *reader, Value value)
{
    for (;;) {
        if (reader_accept(reader, ".")) {
            value = read_member(reader, &value);
        } else if (reader_accept(reader, "[")) {
            value = read_index(reader, &value);
        } else {
            return value;
        }
    }
}

static Value read_unary(Reader *reader)
{
    Token token = reader_peek(reader, 0);
    Token next = reader_peek(reader, 1);
    if (token_is(token, "-") && next.kind == TOKEN_NUMBER && next.text == token.text + 1) {
        reader_take(reader);
        return read_postfix(reader, value_of_number(reader, reader_take(reader), &token));
    }
    bool is_cast = token_is(token, "(") && token_is(reader_peek(reader, 2), ")") &&
                   is_type_name(next) && !find_variable(reader, next);
    if (!is_cast && !token_is_one_of(token, "+ - !")) {
        return read_postfix(reader, read_primary(reader));
    }
    Type type = {0};
    reader_take(reader);
    if (is_cast) {
        read_type(reader, &type);
        reader_expect(reader, ")");
    }
    reader_enter(reader);
    Value operand = read_unary(reader);
    reader->depth--;
    reader->at = token;
    return is_cast ? value_convert(reader, &operand, type)
           : token_is(token, "+")
               ? operand
               : value_unary(reader, token_is(token, "-") ? OP_NEGATE : OP_NOT, &operand);
}

// -1 if the token is no binary operator.
static int level_of(Token token)
{
    int level = (int)COUNT_OF(OPERATORS) - 1;
    while (level >= 0 && !token_is_one_of(token, OPERATORS[level])) {
        level--;
    }
    return level;
}

static Value read_binary(Reader *reader, int lowest)
{
    Value left = read_unary(reader);
    for (int level; (level = level_of(reader_peek(reader, 0))) >= lowest;) {
        Token symbol = reader_take(reader);
        reader->conditional_depth += level < LOGICAL_LEVELS;
        Value right = read_binary(reader, level + 1);
        reader->conditional_depth -= level < LOGICAL_LEVELS;
        reader->at = symbol;
        left = value_binary(reader, symbol, &left, &right);
        // GLSL compares whole vectors, where HLSL and WGSL compare each component.
        if (reader->is_glsl && token_is_one_of(symbol, "== !=") && !is_scalar(left.type)) {
            left = call_builtin(reader, token_is(symbol, "==") ? "all" : "any", &left, 1);
        }
    }
    return left;
}

Value read_expression(Reader *reader)
{
    reader_enter(reader);
    Value value = read_binary(reader, 0);
    if (reader_accept(reader, "?")) {
        Token at = reader->at;
        reader->conditional_depth++;
        Value yes = read_expression(reader);
        reader_expect(reader, ":");
        Value no = read_expression(reader);
        reader->conditional_depth--;
        reader->at = at;
        value = value_select(reader, &value, &yes, &no);
    }
    reader->depth--;
    return value;
}
