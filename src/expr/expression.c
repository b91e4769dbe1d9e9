#include "expr/expression.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/portable_math.h"
#include "expr/token.h"

typedef struct {
    const char *text;
    Token token; // The next one to read.
    int depth;
    const Scope *scope;
    GraphBuilder *builder;
    Error *error;
} Parser;

// Functions that shaders have and formulas lack, each with what to write for it.
static const Entry SPELT_OUT_ROWS[] = {
    {"rsqrt", "1 / sqrt(x)"},
    {"inversesqrt", "1 / sqrt(x)"},
    {"rcp", "1 / x"},
    {"mad", "x * y + z"},
    {"fma", "x * y + z"},
    {"log10", "0.30103 * log2(x)"},
    {"tan", "sin(x) / cos(x)"},
    {"tanh", "1 - 2 / (1 + exp(2 * x))"},
    {"smoothstep", "t * t * (3 - 2 * t), with a let for t = saturate((x - from) / (to - from))"},
};

static const Catalog SPELT_OUT = CATALOG_OF("function", SPELT_OUT_ROWS);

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
    if (token_is(token, "^") ||
        (token_is(token, "*") && token.text > parser->text && token.text[-1] == '*')) {
        return "write pow(x, y) for a power, or x * x";
    }
    if ((unsigned char)token.text[0] > 127) {
        return "retype it with the ASCII letters, digits and + - * /";
    }
    if (token_is(token, ".") || token_is(token, "[")) {
        return "every value is a scalar, so give each component a let";
    }
    if (token_is(token, "?") || token_is(token, "<") || token_is(token, ">")) {
        return "there are no conditions, so use min, max or saturate";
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

// After an operand comes neither an operator nor what would end it.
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

static const Operation *require_function(const char *name, Error *error)
{
    const Entry *lacking = catalog_find(&SPELT_OUT, name);
    if (lacking) {
        error_set(error, STATUS_BAD_INPUT, "formulas have no %s; write %s", name, lacking->summary);
        return NULL;
    }
    return catalog_require(&FUNCTIONS, names_match(name, "lerp") ? "mix" : name, error);
}

static bool parse_call(Parser *parser, Token at, const char *name, int *node)
{
    const Operation *function = require_function(name, parser->error);
    if (!function) {
        return fail_at(parser, at);
    }
    Node call = {.operation = (OperationId)(function - operation_get(OP_CONSTANT))};
    Token opening = parser->token;
    parser->token = token_after(opening);
    int count = 0;
    for (bool more = !token_is(parser->token, ")"); more; more = accept(parser, ",")) {
        if (!parse_level(parser, PRECEDENCE_SUM,
                         &call.arguments[min_int(count++, MAX_ARGUMENTS - 1)])) {
            return false;
        }
    }
    if (!close_parenthesis(parser, opening)) {
        return false;
    }
    if (count != function->arity) {
        error_set(parser->error, STATUS_BAD_INPUT, "%s takes %d argument%s, not %d; write %s", name,
                  function->arity, function->arity == 1 ? "" : "s", count, function->entry.summary);
        return fail_at(parser, at);
    }
    return add_node(parser, call, node);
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
    char name[MAX_NAME_LENGTH + 2]; // A longer one is cut, but still too long to be known.
    snprintf(name, sizeof name, "%.*s", token.length, token.text);
    parser->token = token_after(token);

    const Binding *binding = scope_find(parser->scope, name);
    if (token_is(parser->token, "(") && (!binding || catalog_find(&FUNCTIONS, name))) {
        return parse_call(parser, token, name, node);
    }
    if (binding) {
        *node = binding->node;
        return true;
    }
    if (names_match(name, "pi")) {
        return add_node(parser, (Node){.operation = OP_CONSTANT, .constant = PI}, node);
    }
    return fail_unknown_name(parser, token, name);
}

static bool parse_signed(Parser *parser, int *node)
{
    Token token = parser->token;
    if (token.kind == TOKEN_NUMBER) {
        return parse_number(parser, node);
    }
    if (token.kind == TOKEN_NAME) {
        return parse_name(parser, node);
    }
    if (accept(parser, "(")) {
        return parse_level(parser, PRECEDENCE_SUM, node) && close_parenthesis(parser, token);
    }
    if (accept(parser, "+")) {
        return parse_level(parser, PRECEDENCE_SIGN, node);
    }
    if (accept(parser, "-")) {
        Node negation = {.operation = OP_NEGATE};
        return parse_level(parser, PRECEDENCE_SIGN, &negation.arguments[0]) &&
               add_node(parser, negation, node);
    }
    return fail_expecting(parser, "a number, a name or \"(\"", "supply the missing value");
}

static bool parse_nested(Parser *parser, int *node)
{
    if (parser->depth > MAX_EXPRESSION_DEPTH) {
        error_set(parser->error, STATUS_BAD_INPUT,
                  "nested deeper than the limit of %d; name the inner parts with \"let\"",
                  MAX_EXPRESSION_DEPTH);
        return fail_at(parser, parser->token);
    }
    parser->depth++;
    bool parsed = parse_signed(parser, node);
    parser->depth--;
    return parsed;
}

static bool accept_operator(Parser *parser, Precedence level, OperationId *found)
{
    for (OperationId id = 0; id < OP_COUNT; id++) {
        const Operation *operation = operation_get(id);
        if (operation->precedence == level && accept(parser, operation->entry.name)) {
            *found = id;
            return true;
        }
    }
    return false;
}

static bool parse_level(Parser *parser, Precedence level, int *node)
{
    if (level == PRECEDENCE_SIGN) {
        return parse_nested(parser, node);
    }
    bool parsed = parse_level(parser, level + 1, node);
    Node pair = {0};
    while (parsed && accept_operator(parser, level, &pair.operation)) {
        pair.arguments[0] = *node;
        parsed = parse_level(parser, level + 1, &pair.arguments[1]) && add_node(parser, pair, node);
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
    return parse_level(&parser, PRECEDENCE_SUM, node) &&
           (parser.token.kind == TOKEN_END || fail_expecting_operator(&parser));
}
