#include "core/expr/expression.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/expr/call.h"
#include "core/expr/token.h"
#include "support/base/portable_math.h"

typedef struct {
    const char *text;
    Token token; // The next one to read.
    int depth;
    const Scope *scope;
    GraphBuilder *builder;
    Error *error;
} Parser;

typedef struct {
    const char *name;
    double value;
} NamedConstant;

static const NamedConstant CONSTANTS[] = {
    {"pi", PI},
    {"M_PI", PI},
    {"M_PI_2", PI / 2},
    {"M_PI_4", PI / 4},
    {"M_1_PI", 1 / PI},
    {"M_2_PI", 2 / PI},
    {"M_LN2", LN_2},
    {"M_LOG2E", 1 / LN_2},
    {"M_E", 2.71828182845904523536},
    {"M_SQRT2", 1.41421356237309504880},
};

bool find_named_constant(const char *name, double *value)
{
    for (size_t i = 0; i < COUNT_OF(CONSTANTS); i++) {
        if (names_match(CONSTANTS[i].name, name)) {
            *value = CONSTANTS[i].value;
            return true;
        }
    }
    return false;
}

const Binding *scope_find(const Scope *scope, const char *name)
{
    for (int i = 0; i < scope->count; i++) {
        if (strcmp(scope->bindings[i].entry.name, name) == 0) {
            return &scope->bindings[i];
        }
    }
    return NULL;
}

static bool fail_at(const Parser *parser, Token token)
{
    return FAIL_WITHIN(parser->error, "character %d", (int)(token.text - parser->text) + 1);
}

static const char *remedy_for(const Parser *parser, const char *otherwise)
{
    Token token = parser->token;
    if (token_is(token, "/*")) {
        return "close the comment with */";
    }
    if ((unsigned char)token.text[0] > 127) {
        return "retype it with the ASCII letters, digits and + - * /";
    }
    if (token_is(token, ".") || token_is(token, "[")) {
        return "every value is a scalar, so give each component a let";
    }
    return otherwise;
}

static bool fail_expecting(const Parser *parser, const char *expected, const char *remedy)
{
    Token token = parser->token;
    if (token.kind == TOKEN_END) {
        error_set(parser->error, STATUS_BAD_INPUT, "expected %s, but the expression ends; %s",
                  expected, remedy);
    } else {
        bool is_control = (unsigned char)token.text[0] < ' ';
        error_set(parser->error, STATUS_BAD_INPUT, "expected %s, but found \"%.*s\"; %s", expected,
                  min_int(token.length, MAX_NAME_LENGTH), is_control ? "?" : token.text,
                  remedy_for(parser, remedy));
    }
    return fail_at(parser, token);
}

// For a token after an operand that is neither an operator nor the expression's end.
static bool fail_expecting_operator(const Parser *parser)
{
    bool is_operand = parser->token.kind != TOKEN_SYMBOL || token_is(parser->token, "(");
    return fail_expecting(parser, "an operator",
                          is_operand                     ? "write * for a product"
                          : token_is(parser->token, ",") ? "write numbers with a decimal point"
                                                         : "remove it");
}

static bool accept(Parser *parser, const char *symbol)
{
    bool found = token_is(parser->token, symbol);
    if (found) {
        parser->token = token_after(parser->token);
    }
    return found;
}

static bool close_parenthesis(Parser *parser, Token opening)
{
    if (parser->token.kind == TOKEN_END) {
        error_set(parser->error, STATUS_BAD_INPUT, "this \"(\" is never closed; add a \")\"");
        return fail_at(parser, opening);
    }
    return accept(parser, ")") || fail_expecting_operator(parser);
}

static bool add_node(Parser *parser, Node node, int *index)
{
    return builder_add(parser->builder, node, index, parser->error) ||
           fail_at(parser, parser->token);
}

static bool apply(Parser *parser, OperationId operation, const int *arguments, int *index)
{
    return call_operation(parser->builder, operation, arguments, index, parser->error) ||
           fail_at(parser, parser->token);
}

static bool parse_level(Parser *parser, Precedence level, int *node);

static bool parse_number(Parser *parser, int *node)
{
    Token token = parser->token;
    parser->token = token_after(token);
    if (parser->token.text == token.text + token.length && parser->token.kind == TOKEN_NAME) {
        return fail_expecting_operator(parser); // Also keeps strtod from reading 0x10.
    }
    double value = strtod(token.text, NULL);
    if (value > (double)FLT_MAX) {
        error_set(parser->error, STATUS_BAD_INPUT,
                  "the number is too large for a float; keep it below 3.4e38");
        return fail_at(parser, token);
    }
    return add_node(parser, (Node){.operation = OP_CONSTANT, .constant = value}, node);
}

static bool parse_call(Parser *parser, Token at, const char *name, int *node)
{
    int arguments[MAX_ARGUMENTS] = {0};
    Token opening = parser->token;
    parser->token = token_after(opening);
    int count = 0;
    for (bool more = !token_is(parser->token, ")"); more; more = accept(parser, ",")) {
        if (!parse_level(parser, PRECEDENCE_CHOICE,
                         &arguments[min_int(count++, MAX_ARGUMENTS - 1)])) {
            return false;
        }
    }
    return close_parenthesis(parser, opening) &&
           (call_function(parser->builder, name, arguments, count, node, parser->error) ||
            fail_at(parser, at));
}

static bool fail_unknown_name(const Parser *parser, Token at, const char *name)
{
    const Scope *scope = parser->scope;
    Catalog names = {"name", scope->bindings, (size_t)scope->count, sizeof(Binding)};
    const Binding *other_case = catalog_require(&names, name, parser->error);
    const Operation *function = catalog_find(&FUNCTIONS, name);
    if (other_case) {
        error_set(parser->error, STATUS_BAD_INPUT,
                  "unknown name \"%s\"; did you mean \"%s\"? Letter case counts", name,
                  other_case->entry.name);
    } else if (function) {
        error_set(parser->error, STATUS_BAD_INPUT, "\"%s\" is a function; write %s", name,
                  function->entry.summary);
    }
    return fail_at(parser, at);
}

static bool parse_name(Parser *parser, int *node)
{
    Token token = parser->token;
    char name[MAX_NAME_LENGTH + 2]; // A truncated name is still too long to match.
    snprintf(name, sizeof name, "%.*s", token.length, token.text);
    parser->token = token_after(token);

    const Binding *binding = scope_find(parser->scope, name);
    if (token_is(parser->token, "(") && (!binding || is_function_name(name))) {
        return parse_call(parser, token, name, node);
    }
    if (binding) {
        *node = binding->node;
        return true;
    }
    Node constant = {.operation = OP_CONSTANT};
    if (find_named_constant(name, &constant.constant)) {
        return add_node(parser, constant, node);
    }
    return fail_unknown_name(parser, token, name);
}

static bool parse_atom(Parser *parser, int *node)
{
    Token token = parser->token;
    if (token.kind == TOKEN_NUMBER) {
        return parse_number(parser, node);
    }
    if (token.kind == TOKEN_NAME) {
        return parse_name(parser, node);
    }
    if (accept(parser, "(")) {
        return parse_level(parser, PRECEDENCE_CHOICE, node) && close_parenthesis(parser, token);
    }
    return fail_expecting(parser, "a number, a name or \"(\"", "supply the missing value");
}

static bool accept_operator(Parser *parser, Precedence level, OperationId *found)
{
    for (OperationId id = 0; id < OP_POW; id++) {
        const Operation *operation = operation_get(id);
        if (operation->precedence == level && accept(parser, operation->entry.name)) {
            *found = id;
            return true;
        }
    }
    return false;
}

static bool parse_signed(Parser *parser, int *node)
{
    int arguments[MAX_ARGUMENTS] = {0};
    OperationId sign;
    if (accept(parser, "+")) {
        return parse_level(parser, PRECEDENCE_SIGN, node);
    }
    if (accept_operator(parser, PRECEDENCE_SIGN, &sign)) {
        return parse_level(parser, PRECEDENCE_SIGN, arguments) &&
               apply(parser, sign, arguments, node);
    }
    if (!parse_atom(parser, node)) {
        return false;
    }
    arguments[0] = *node;
    return !(accept(parser, "^") || accept(parser, "**")) ||
           (parse_level(parser, PRECEDENCE_SIGN, &arguments[1]) &&
            apply(parser, OP_POW, arguments, node));
}

// Counts the depth, on each path by which the grammar recurses.
static bool parse_nested(Parser *parser, Precedence level, int *node)
{
    if (parser->depth > MAX_EXPRESSION_DEPTH) {
        error_set(parser->error, STATUS_BAD_INPUT,
                  "nested deeper than the limit of %d; name the inner parts with \"let\"",
                  MAX_EXPRESSION_DEPTH);
        return fail_at(parser, parser->token);
    }
    parser->depth++;
    bool parsed =
        level == PRECEDENCE_SIGN ? parse_signed(parser, node) : parse_level(parser, level, node);
    parser->depth--;
    return parsed;
}

static bool parse_branches(Parser *parser, int *arguments)
{
    return parse_nested(parser, PRECEDENCE_CHOICE, &arguments[1]) &&
           (accept(parser, ":") || fail_expecting(parser, "\":\"", "write x ? y : z")) &&
           parse_nested(parser, PRECEDENCE_CHOICE, &arguments[2]);
}

static bool parse_level(Parser *parser, Precedence level, int *node)
{
    if (level == PRECEDENCE_SIGN) {
        return parse_nested(parser, level, node);
    }
    bool parsed = parse_level(parser, level + 1, node);
    OperationId operation;
    for (int count = 0; parsed && accept_operator(parser, level, &operation); count++) {
        if (level == PRECEDENCE_ORDER && count > 0) {
            error_set(parser->error, STATUS_BAD_INPUT,
                      "comparisons do not chain; write a < x && x < b");
            return fail_at(parser, parser->token);
        }
        int arguments[MAX_ARGUMENTS] = {*node};
        parsed = (operation == OP_SELECT ? parse_branches(parser, arguments)
                                         : parse_level(parser, level + 1, &arguments[1])) &&
                 apply(parser, operation, arguments, node);
    }
    return parsed;
}

bool expression_parse(const char *text, const Scope *scope, GraphBuilder *builder, int *node,
                      Error *error)
{
    if (strlen(text) > MAX_EXPRESSION_LENGTH) {
        return FAIL_INPUT(error, "longer than the limit of %d characters; split it with \"let\"",
                          MAX_EXPRESSION_LENGTH);
    }
    Parser parser = {text, token_scan(text), 0, scope, builder, error};
    return parse_level(&parser, PRECEDENCE_CHOICE, node) &&
           (parser.token.kind == TOKEN_END || fail_expecting_operator(&parser));
}
