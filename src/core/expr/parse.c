#include "core/expr/parse.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "core/expr/token.h"

typedef enum {
    UNREAD,
    READING,
    READ,
} Progress;

typedef struct {
    const Formula *formula;
    GraphBuilder builder;
    Scope scope;
    Progress progress[MAX_LETS + MAX_OUTPUTS]; // Of the lets, then the outputs.
    Error *error;
} FormulaParser;

static bool check_count(int count, int most, const char *what, Error *error)
{
    return count <= most ||
           FAIL_INPUT(error, "%d %s are more than the limit of %d; use fewer", count, what, most);
}

static bool check_spelling(const char *name, Error *error)
{
    Token token = token_scan(name);
    if (token.kind != TOKEN_NAME || !token_is(token, name) || token.length > MAX_NAME_LENGTH) {
        return FAIL_INPUT(error,
                          "not a valid name; use up to %d ASCII letters, digits and underscores, "
                          "with no digit first",
                          MAX_NAME_LENGTH);
    }
    return true;
}

static bool check_new_name(const FormulaParser *parser, const char *name)
{
    if (scope_find(&parser->scope, name)) {
        return FAIL_INPUT(parser->error,
                          "an input, a parameter or a let has this name already; choose another");
    }
    return check_spelling(name, parser->error);
}

static void bind(Scope *scope, const char *name, int node)
{
    scope->bindings[scope->count++] = (Binding){{name, ""}, node};
}

static bool add_leaf(FormulaParser *parser, OperationId operation, const char *name)
{
    int node;
    if (!check_new_name(parser, name) ||
        !builder_add(&parser->builder, (Node){.operation = operation, .name = name}, &node,
                     parser->error)) {
        return false;
    }
    bind(&parser->scope, name, node);
    return true;
}

static bool add_parameter(FormulaParser *parser, const Parameter *parameter)
{
    if (!(fabs(parameter->value) <= (double)FLT_MAX)) {
        return FAIL_INPUT(parser->error, "too large for a float; keep it below 3.4e38");
    }
    return add_leaf(parser, OP_PARAMETER, parameter->name);
}

static bool add_let(FormulaParser *parser, const Definition *let)
{
    GraphBuilder *builder = &parser->builder;
    int index;
    if (!check_new_name(parser, let->name) ||
        !expression_parse(let->text, &parser->scope, builder, &index, parser->error)) {
        return false;
    }
    Node *node = &builder->nodes[index];
    if (node->operation == OP_CONSTANT && !node->name) {
        Node named = {.operation = OP_CONSTANT, .constant = node->constant, .name = let->name};
        if (!builder_add(builder, named, &index, parser->error)) {
            return false;
        }
    } else if (!node->name) {
        node->name = let->name;
    }
    bind(&parser->scope, let->name, index);
    return true;
}

static bool add_output(FormulaParser *parser, int index)
{
    const Definition *outputs = parser->formula->outputs;
    const char *name = outputs[index].name;
    for (int i = 0; i < index; i++) {
        if (strcmp(outputs[i].name, name) == 0) {
            return FAIL_INPUT(parser->error, "given twice; remove one");
        }
    }
    int node;
    if (!check_spelling(name, parser->error) ||
        !expression_parse(outputs[index].text, &parser->scope, &parser->builder, &node,
                          parser->error)) {
        return false;
    }
    parser->builder.graph.outputs[index] = (GraphOutput){name, node};
    return true;
}

static const Definition *definition_at(const Formula *formula, int index)
{
    return index < formula->let_count ? &formula->lets[index]
                                      : &formula->outputs[index - formula->let_count];
}

// The let or else the output that a token names, if it is not yet in scope; or -1.
static int find_unbound(const FormulaParser *parser, Token token)
{
    const Formula *formula = parser->formula;
    bool is_value = token.kind == TOKEN_NAME && !token_is(token_after(token), "(");
    for (int i = 0; is_value && i < formula->let_count + formula->output_count; i++) {
        const char *name = definition_at(formula, i)->name;
        double constant;
        if (token_is(token, name)) {
            bool is_constant =
                parser->progress[i] == READING && find_named_constant(name, &constant);
            return is_constant || scope_find(&parser->scope, name) ? -1 : i;
        }
    }
    return -1;
}

static bool fail_in(const FormulaParser *parser, int index)
{
    const char *name = definition_at(parser->formula, index)->name;
    parser->error->subject = name;
    return FAIL_WITHIN(parser->error, "%s \"%.80s\"",
                       index < parser->formula->let_count ? "let" : "output", name);
}

// Adds first the definitions that this one uses, since JSON does not keep the order of keys.
static bool add_definition(FormulaParser *parser, int index)
{
    const Definition *definition = definition_at(parser->formula, index);
    parser->progress[index] = READING;
    for (Token token = token_scan(definition->text);
         token.kind != TOKEN_END && token.text - definition->text < MAX_EXPRESSION_LENGTH;
         token = token_after(token)) {
        int used = find_unbound(parser, token);
        if (used >= 0 && parser->progress[used] == READING) {
            error_set(parser->error, STATUS_BAD_INPUT,
                      "character %d: \"%.*s\" is defined in terms of itself; give the new value a "
                      "new name",
                      (int)(token.text - definition->text) + 1, token.length, token.text);
            return fail_in(parser, index);
        }
        if (used < 0) {
            continue;
        }
        if (parser->progress[used] == UNREAD && !add_definition(parser, used)) {
            return false;
        }
        int output = used - parser->formula->let_count;
        if (output >= 0) { // Bound only now, as a let of the same name would come first.
            const GraphOutput *found = &parser->builder.graph.outputs[output];
            bind(&parser->scope, found->name, found->node);
        }
    }
    parser->progress[index] = READ;
    int output = index - parser->formula->let_count;
    return (output < 0 ? add_let(parser, definition) : add_output(parser, output)) ||
           fail_in(parser, index);
}

bool formula_check_counts(const Formula *formula, Error *error)
{
    if (formula->output_count == 0) {
        return FAIL_INPUT(error, "the model has no outputs; add one, as in {\"y\": \"a * x\"}");
    }
    return check_count(formula->parameter_count, MAX_PARAMETERS, "parameters", error) &&
           check_count(formula->let_count, MAX_LETS, "lets", error) &&
           check_count(formula->output_count, MAX_OUTPUTS, "outputs", error);
}

bool formula_parse(const Formula *formula, const InputNames *inputs, Arena *arena, Graph *graph,
                   Error *error)
{
    Binding bindings[MAX_INPUTS + MAX_PARAMETERS + MAX_LETS + MAX_OUTPUTS];
    FormulaParser parser = {.formula = formula, .scope = {bindings, 0}, .error = error};
    if (!formula_check_counts(formula, error) ||
        !builder_begin(&parser.builder, &(Graph){0}, arena, error)) {
        return false;
    }
    for (int i = 0; i < inputs->count; i++) {
        if (!add_leaf(&parser, OP_INPUT, inputs->names[i])) {
            return FAIL_WITHIN(error, "input \"%.80s\"", inputs->names[i]);
        }
    }
    for (int i = 0; i < formula->parameter_count; i++) {
        if (!add_parameter(&parser, &formula->parameters[i])) {
            return FAIL_WITHIN(error, "parameter \"%.80s\"", formula->parameters[i].name);
        }
    }
    for (int i = 0; i < formula->let_count + formula->output_count; i++) {
        if (parser.progress[i] == UNREAD && !add_definition(&parser, i)) {
            return false;
        }
    }
    parser.builder.graph.output_count = formula->output_count;
    *graph = builder_finish(&parser.builder);
    return true;
}

bool constant_parse(const char *text, double *value, Error *error)
{
    Arena arena = {0};
    GraphBuilder builder;
    int node;
    bool parsed = builder_begin(&builder, &(Graph){0}, &arena, error) &&
                  expression_parse(text, &(Scope){0}, &builder, &node, error);
    if (parsed) {
        double values[MAX_NODES];
        graph_fold(&builder.graph, NULL, 0, values);
        *value = values[node];
    }
    arena_free(&arena);
    return parsed && (fabs(*value) <= (double)FLT_MAX ||
                      FAIL_INPUT(error, "the value is infinite or NaN; give a finite one"));
}

static bool formula_defines(const Formula *formula, const char *name)
{
    bool defines = false;
    for (int i = 0; i < formula->parameter_count; i++) {
        defines |= strcmp(formula->parameters[i].name, name) == 0;
    }
    for (int i = 0; i < formula->let_count; i++) {
        defines |= strcmp(formula->lets[i].name, name) == 0;
    }
    return defines;
}

bool formula_mentions(const Formula *formula, const char *name, char spelling[MAX_NAME_LENGTH + 1])
{
    size_t length = strlen(name);
    for (int i = 0; i < formula->let_count + formula->output_count; i++) {
        for (Token token = token_scan(definition_at(formula, i)->text); token.kind != TOKEN_END;
             token = token_after(token)) {
            if (token.kind == TOKEN_NAME && (size_t)token.length == length &&
                !token_is(token_after(token), "(")) {
                snprintf(spelling, MAX_NAME_LENGTH + 1, "%.*s", token.length, token.text);
                if (names_match(spelling, name) && !formula_defines(formula, spelling)) {
                    return true;
                }
            }
        }
    }
    return false;
}
