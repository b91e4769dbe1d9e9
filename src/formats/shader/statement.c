// Runs a function's statements. Where a condition depends on an input, both branches are run, and
// each variable then becomes a choice between its two values.
#include "formats/shader/reader.h"

static void run_statement(Reader *reader);

Variable *find_variable(Reader *reader, Token name)
{
    for (int i = reader->variable_count - 1; reader->frame && i >= reader->frame->first_variable;
         i--) {
        if (tokens_match(reader->variables[i].name, name)) {
            return &reader->variables[i];
        }
    }
    return NULL;
}

// So that emitted code and messages speak of the user's own variables.
static void name_nodes(Reader *reader, const Variable *variable)
{
    const Value *value = &variable->value;
    bool is_vector = value->type.size > 1;
    for (int i = 0;
         value->type.kind <= KIND_FLOAT && value->type.count == 0 && i < value->type.size; i++) {
        NodeOrigin *origin = value->nodes[i] == UNSET ? NULL : &reader->origins[value->nodes[i]];
        if (origin && !origin->name && !reader->has_failed) {
            origin->name =
                arena_printf(reader->arena, reader->error, "%.*s%s%.*s", SPELLING(variable->name),
                             is_vector ? "_" : "", is_vector, &"xyzw"[i]);
            reader_check(reader, origin->name != NULL);
        }
    }
}

static Variable *declare(Reader *reader, Token name, const Value *value)
{
    if (reader->variable_count == MAX_VARIABLES) {
        reader_fail(reader, name, "more than the limit of %d variables at once; use fewer",
                    MAX_VARIABLES);
        reader->variable_count--;
    }
    Variable *variable = &reader->variables[reader->variable_count++];
    *variable = (Variable){.name = name, .value = *value};
    name_nodes(reader, variable);
    return variable;
}

void assign(Reader *reader, const Value *target, const Value *value)
{
    Variable *variable = target->variable;
    if (!variable) {
        reader_fail(reader, reader->at,
                    "only a local variable or a parameter can be assigned to; use one");
        return;
    }
    Value converted = value_convert(reader, value, target->type);
    bool is_whole = variable->value.type.size == 3 && variable->value.type.count == 0 &&
                    target->type.size == 3 && target->places[0] == 0 && target->places[1] == 1;
    if (is_whole ||
        converted.type.kind == KIND_STRUCT) { // It may become, or cease to be, a direction.
        variable->value = converted;
    } else if (value_check_numeric(reader, &converted)) {
        for (int i = 0; i < component_count(target->type); i++) {
            variable->value.nodes[target->places[i]] = converted.nodes[i];
        }
    }
    name_nodes(reader, variable);
}

static Token read_new_name(Reader *reader)
{
    if (reader_peek(reader, 0).kind != TOKEN_NAME) {
        reader_fail_expecting(reader, "a name");
    }
    return reader_take(reader);
}

static void fail_for_type(Reader *reader)
{
    Token name = reader_peek(reader, 0);
    reader_fail(reader, name,
                "variables of the type \"%.*s\" are not supported; use numbers, vectors, matrices "
                "or arrays%s",
                SPELLING(name), reader->source.files.skipped);
}

static Value read_initial_value(Reader *reader, Type type, int otherwise)
{
    if (reader_accept(reader, "=")) {
        return read_initialiser(reader, type);
    }
    return type.count < 0 ? reader_fail_expecting(reader, "\"=\"") : value_filled(type, otherwise);
}

// "name: type = value", where either the type or the value may be missing.
static void run_wgsl_declaration(Reader *reader)
{
    Token name = read_new_name(reader);
    Type type = {KIND_FLOAT, 1, 0, false};
    Value value;
    if (reader_accept(reader, ":")) {
        if (!read_type(reader, &type)) {
            fail_for_type(reader);
        }
        value = read_initial_value(reader, type, reader->zero);
    } else {
        reader_expect(reader, "=");
        value = read_expression(reader);
        if (value.type.kind == KIND_VOID) {
            value_check_numeric(reader, &value);
        }
        value = value_convert(reader, &value, value.type);
    }
    declare(reader, name, &value);
}

// False, with only qualifiers read, if the statement is no declaration.
static bool run_declaration(Reader *reader)
{
    const Token *start = reader->next;
    skip_qualifiers(reader);
    Token first = reader_peek(reader, 0);
    Token second = reader_peek(reader, 1);
    bool has_keyword = token_is_one_of(first, "let var override") &&
                       (second.kind == TOKEN_NAME || token_is(second, "<"));
    if (has_keyword) {
        reader_take(reader);
        for (bool is_open = reader_accept(reader, "<"); is_open;) { // As in var<private>.
            Token token = reader_take(reader);
            is_open = token.kind != TOKEN_END && !token_is(token, ">");
        }
    }
    if (has_keyword || (reader->next != start && token_is_one_of(second, ": ="))) {
        run_wgsl_declaration(reader);
        return true;
    }
    Type type;
    if (find_variable(reader, first) || !read_type(reader, &type)) {
        if (first.kind == TOKEN_NAME && second.kind == TOKEN_NAME) {
            fail_for_type(reader);
        }
        return false;
    }
    do {
        Token name = read_new_name(reader);
        Type own = type;
        read_array_size(reader, &own);
        Value value = read_initial_value(reader, own, UNSET);
        declare(reader, name, &value);
    } while (reader_accept(reader, ","));
    return true;
}

// A declaration, an assignment or a call, without its ";".
static void run_simple(Reader *reader)
{
    if (run_declaration(reader)) {
        return;
    }
    bool is_prefixed = token_is_one_of(reader_peek(reader, 0), "++ --");
    Token symbol = is_prefixed ? reader_take(reader) : (Token){0};
    Value target = read_expression(reader);
    if (!is_prefixed && !token_is_one_of(reader_peek(reader, 0), "= += -= *= /= %= ++ --")) {
        return;
    }
    symbol = is_prefixed ? symbol : reader_take(reader);
    Value value = token_is_one_of(symbol, "++ --") ? value_of_node(KIND_INT, reader->one)
                                                   : read_expression(reader);
    reader->at = symbol;
    if (!token_is(symbol, "=")) {
        value = value_binary(reader, (Token){TOKEN_SYMBOL, symbol.text, 1}, &target, &value);
    }
    assign(reader, &target, &value);
}

static void skip_to(Reader *reader, const char *ends)
{
    while (reader_peek(reader, 0).kind != TOKEN_END &&
           !token_is_one_of(reader_peek(reader, 0), ends)) {
        reader_skip_brackets(reader);
    }
}

// Engines wrap [branch], [unroll] and the like in macros, from a file that may not be found.
static bool is_hint_macro(Token token)
{
    return token_is_one_of(token, "BRANCH FLATTEN LOOP UNROLL UNITY_BRANCH UNITY_FLATTEN "
                                  "UNITY_LOOP UNITY_UNROLL");
}

static void skip_attributes(Reader *reader)
{
    while (token_is(reader_peek(reader, 0), "[")) {
        reader_skip_brackets(reader);
    }
    if (is_hint_macro(reader_peek(reader, 0)) &&
        token_is_one_of(reader_peek(reader, 1), "if for while")) {
        reader_take(reader);
    }
}

static void skip_statement(Reader *reader)
{
    reader_enter(reader);
    skip_attributes(reader);
    Token first = reader_peek(reader, 0);
    if (token_is_one_of(first, "if for while switch")) {
        reader_take(reader);
        if (token_is(reader_peek(reader, 0), "(")) {
            reader_skip_brackets(reader);
        } else {
            skip_to(reader, "{");
        }
        skip_statement(reader);
        if (token_is(first, "if") && reader_accept(reader, "else")) {
            skip_statement(reader);
        }
    } else {
        skip_to(reader, "; {");
        reader_skip_brackets(reader);
    }
    reader->depth--;
}

static Value read_condition(Reader *reader)
{
    Token at = reader_peek(reader, 0);
    Value value = read_expression(reader);
    if (!is_scalar(value.type)) {
        return reader_fail(reader, at, "the condition is a vector; put it in all() or any()");
    }
    return value_convert(reader, &value, (Type){KIND_BOOL, 1, 0, false});
}

static void run_scoped(Reader *reader)
{
    int count = reader->variable_count;
    run_statement(reader);
    reader->variable_count = count;
}

static void run_or_skip(Reader *reader, bool runs)
{
    if (runs) {
        run_scoped(reader);
    } else {
        skip_statement(reader);
    }
}

static bool are_same(const Value *x, const Value *y)
{
    bool same = x->type.kind == y->type.kind && x->input == y->input;
    for (int i = 0; same && i < component_count(x->type); i++) {
        same = x->nodes[i] == y->nodes[i];
    }
    return same;
}

static Value merge(Reader *reader, const Value *condition, const Value *yes, const Value *no)
{
    return are_same(yes, no) ? *yes : value_select(reader, condition, yes, no);
}

// `other` has room for the frame's variables.
static void run_both_branches(Reader *reader, const Value *condition, Value *other)
{
    Frame *frame = reader->frame;
    Variable *variables = &reader->variables[frame->first_variable];
    int count = reader->variable_count - frame->first_variable;
    int path = frame->path;
    for (int i = 0; i < count; i++) {
        other[i] = variables[i].value;
    }
    frame->path = node_apply(reader, OP_AND, path, condition->nodes[0], 0);
    run_scoped(reader);
    bool has_first_ended = frame->has_ended;

    for (int i = 0; i < count; i++) {
        Value before = other[i];
        other[i] = variables[i].value;
        variables[i].value = before;
    }
    frame->has_ended = false;
    // After a first branch that returns, the order of the returns already implies the opposite.
    int opposite =
        has_first_ended ? reader->one : node_apply(reader, OP_NOT, condition->nodes[0], 0, 0);
    frame->path = node_apply(reader, OP_AND, path, opposite, 0);
    if (reader_accept(reader, "else")) {
        run_scoped(reader);
    }
    frame->path = path;

    for (int i = 0; !has_first_ended && i < count; i++) {
        Value *value = &variables[i].value;
        *value = frame->has_ended ? other[i] : merge(reader, condition, &other[i], value);
        name_nodes(reader, &variables[i]);
    }
    frame->has_ended &= has_first_ended;
}

static void run_if(Reader *reader)
{
    Value condition = read_condition(reader);
    double known;
    if (node_freeze(reader, condition.nodes[0], &known)) {
        run_or_skip(reader, known != 0);
        if (reader_accept(reader, "else")) {
            run_or_skip(reader, known == 0);
        }
        return;
    }
    int count = reader->variable_count - reader->frame->first_variable;
    reader_spend(reader, count);
    Arena scratch = {0};
    Value *other = reader->has_failed
                       ? NULL
                       : arena_alloc(&scratch, (size_t)count + 1, sizeof *other, reader->error);
    if (reader_check(reader, other != NULL) && other) {
        run_both_branches(reader, &condition, other);
    }
    arena_free(&scratch);
}

static void run_loop(Reader *reader, Token keyword)
{
    int count = reader->variable_count;
    bool is_for = token_is(keyword, "for");
    if (is_for) {
        reader_expect(reader, "(");
        if (!reader_accept(reader, ";")) {
            run_simple(reader);
            reader_expect(reader, ";");
        }
    }
    for (const Token *test = reader->next;; reader->next = test) {
        double goes_on = 0;
        if (!node_freeze(reader, read_condition(reader).nodes[0], &goes_on)) {
            reader_fail(reader, keyword,
                        "the length of this loop depends on an input; give it constant bounds");
        }
        const Token *step = reader->next + 1;
        if (is_for) {
            reader_expect(reader, ";");
            skip_to(reader, ")");
            reader_expect(reader, ")");
        }
        bool runs = goes_on != 0 && !reader->frame->has_ended && !reader->has_failed;
        run_or_skip(reader, runs);
        if (!runs || reader->has_failed) {
            break;
        }
        reader->next = step;
        for (bool more = is_for && !token_is(*step, ")"); more; more = reader_accept(reader, ",")) {
            run_simple(reader);
        }
    }
    reader->variable_count = count;
}

// An earlier return comes first, where its condition holds.
static void leave(Reader *reader, const Value *result)
{
    Frame *frame = reader->frame;
    bool is_first = frame->returned == UNSET;
    Value earlier = value_of_node(KIND_BOOL, frame->returned);
    frame->result = is_first ? *result : merge(reader, &earlier, &frame->result, result);
    for (int i = 0; i < frame->signature->count && !reader->has_failed; i++) {
        Variable *variable = &reader->variables[frame->first_variable + i];
        if (frame->signature->formals[i].is_out) {
            variable->returned =
                is_first ? variable->value
                         : merge(reader, &earlier, &variable->returned, &variable->value);
        }
    }
    frame->returned =
        is_first ? frame->path : node_apply(reader, OP_OR, frame->returned, frame->path, 0);
    frame->has_ended = true;
}

static void run_return(Reader *reader)
{
    Type type = reader->frame->signature->result;
    Value result =
        type.kind == KIND_VOID ? value_filled(type, reader->zero) : read_initialiser(reader, type);
    leave(reader, &result);
    reader_expect(reader, ";");
}

static void run_block(Reader *reader)
{
    int count = reader->variable_count;
    while (!reader->has_failed && !reader_accept(reader, "}")) {
        if (reader->frame->has_ended) {
            skip_to(reader, "}");
            reader_expect(reader, "}");
            break;
        }
        run_statement(reader);
    }
    reader->variable_count = count;
}

static void run_statement(Reader *reader)
{
    reader_enter(reader);
    skip_attributes(reader);
    Token token = reader_peek(reader, 0);
    if (reader_accept(reader, "{")) {
        run_block(reader);
    } else if (reader_accept(reader, "if")) {
        run_if(reader);
    } else if (reader_accept(reader, "for") || reader_accept(reader, "while")) {
        run_loop(reader, token);
    } else if (reader_accept(reader, "return")) {
        run_return(reader);
    } else if (token_is_one_of(token, "switch do loop break continue discard") &&
               !find_variable(reader, token)) {
        reader_fail(reader, token,
                    "\"%.*s\" is not supported; use if, or a for with constant bounds",
                    SPELLING(token));
    } else if (!reader_accept(reader, ";")) {
        run_simple(reader);
        reader_expect(reader, ";");
    }
    reader->depth--;
}

// What a call or a global's declaration interrupts.
typedef struct {
    const Token *next;
    Frame *frame;
    int conditional_depth;
} Caller;

static Caller enter_frame(Reader *reader, Frame *frame, const Token *start)
{
    Caller caller = {reader->next, reader->frame, reader->conditional_depth};
    frame->first_variable = reader->variable_count;
    frame->path = reader->one;
    frame->returned = UNSET;
    frame->result = value_of_node(KIND_FLOAT, reader->zero);
    reader->frame = frame;
    reader->next = start;
    reader->conditional_depth = 0;
    reader_enter(reader);
    return caller;
}

static void resume(Reader *reader, Caller caller)
{
    reader->depth--;
    reader->variable_count = reader->frame->first_variable;
    reader->next = caller.next;
    reader->frame = caller.frame;
    reader->conditional_depth = caller.conditional_depth;
}

Value read_global(Reader *reader, Declaration *declaration)
{
    // A macro without a ";" may stand before it.
    const Token *start = declaration->first;
    while (start < declaration->name && !is_type_name(*start) &&
           !token_is_one_of(*start, "const let var override")) {
        start++;
    }
    Frame frame = {0};
    Caller caller = enter_frame(reader, &frame, start);
    declaration->is_used = true;
    run_declaration(reader);
    const Variable *variable = find_variable(reader, *declaration->name);
    Value value =
        variable
            ? variable->value
            : reader_fail(
                  reader, *declaration->name,
                  "the type of \"%.*s\" is not supported; use numbers, vectors, matrices or arrays",
                  SPELLING(*declaration->name));
    resume(reader, caller);
    return value;
}

Value run_function(Reader *reader, Declaration *function, const Signature *signature,
                   Value *arguments)
{
    Frame frame = {.signature = signature};
    Caller caller = enter_frame(reader, &frame, function->body);
    function->is_used = true;
    for (int i = 0; i < signature->count; i++) {
        const Formal *formal = &signature->formals[i];
        Variable *variable = declare(reader, formal->name, &arguments[i]);
        variable->unknown = arguments[i].type.kind == KIND_VOID ? formal : NULL;
    }
    run_statement(reader);
    if (!frame.has_ended && signature->result.kind != KIND_VOID) {
        reader_fail(reader, reader->at, "\"%.*s\" can end here without a result; add a return",
                    SPELLING(*function->name));
    } else if (!frame.has_ended) {
        Value nothing = value_filled(signature->result, reader->zero);
        leave(reader, &nothing);
    }
    for (int i = 0; i < signature->count && !reader->has_failed; i++) {
        if (signature->formals[i].is_out) {
            arguments[i] = reader->variables[frame.first_variable + i].returned;
        }
    }
    resume(reader, caller);
    return frame.result;
}
