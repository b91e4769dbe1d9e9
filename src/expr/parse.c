#include "expr/parse.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "expr/token.h"

typedef struct {
    GraphBuilder builder;
    Scope scope;
    Error *error;
} Assembly;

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

static bool check_new_name(const Assembly *assembly, const char *name)
{
    if (scope_find(&assembly->scope, name)) {
        return FAIL_INPUT(assembly->error,
                          "an input, a parameter or a let has this name already; choose another");
    }
    return check_spelling(name, assembly->error);
}

static void bind(Scope *scope, const char *name, int node)
{
    scope->bindings[scope->count++] = (Binding){{name, ""}, node};
}

static bool add_leaf(Assembly *assembly, OperationId operation, const char *name)
{
    int node;
    if (!check_new_name(assembly, name) ||
        !builder_add(&assembly->builder, (Node){.operation = operation, .name = name}, &node,
                     assembly->error)) {
        return false;
    }
    bind(&assembly->scope, name, node);
    return true;
}

static bool add_parameter(Assembly *assembly, const Parameter *parameter)
{
    if (!(fabs(parameter->value) <= (double)FLT_MAX)) {
        return FAIL_INPUT(assembly->error, "too large for a float; keep it below 3.4e38");
    }
    return add_leaf(assembly, OP_PARAMETER, parameter->name);
}

static bool add_let(Assembly *assembly, const Definition *let)
{
    GraphBuilder *builder = &assembly->builder;
    int index;
    if (!check_new_name(assembly, let->name) ||
        !expression_parse(let->text, &assembly->scope, builder, &index, assembly->error)) {
        return false;
    }
    Node *node = &builder->nodes[index];
    if (node->operation == OP_CONSTANT && !node->name) {
        Node named = {.operation = OP_CONSTANT, .constant = node->constant, .name = let->name};
        if (!builder_add(builder, named, &index, assembly->error)) {
            return false;
        }
    } else if (!node->name) {
        node->name = let->name;
    }
    bind(&assembly->scope, let->name, index);
    return true;
}

static bool add_output(Assembly *assembly, const Definition *output)
{
    Graph *graph = &assembly->builder.graph;
    for (int i = 0; i < graph->output_count; i++) {
        if (strcmp(graph->outputs[i].name, output->name) == 0) {
            return FAIL_INPUT(assembly->error, "given twice; remove one");
        }
    }
    int node;
    if (!check_spelling(output->name, assembly->error) ||
        !expression_parse(output->text, &assembly->scope, &assembly->builder, &node,
                          assembly->error)) {
        return false;
    }
    graph->outputs[graph->output_count++] = (GraphOutput){output->name, node};
    if (!scope_find(&assembly->scope, output->name)) {
        bind(&assembly->scope, output->name, node);
    }
    return true;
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
    Assembly assembly = {.error = error};
    if (!formula_check_counts(formula, error) ||
        !builder_begin(&assembly.builder, &(Graph){0}, arena, error)) {
        return false;
    }
    for (int i = 0; i < inputs->count; i++) {
        if (!add_leaf(&assembly, OP_INPUT, inputs->names[i])) {
            return FAIL_WITHIN(error, "input \"%.80s\"", inputs->names[i]);
        }
    }
    for (int i = 0; i < formula->parameter_count; i++) {
        if (!add_parameter(&assembly, &formula->parameters[i])) {
            return FAIL_WITHIN(error, "parameter \"%.80s\"", formula->parameters[i].name);
        }
    }
    for (int i = 0; i < formula->let_count; i++) {
        if (!add_let(&assembly, &formula->lets[i])) {
            return FAIL_WITHIN(error, "let \"%.80s\"", formula->lets[i].name);
        }
    }
    for (int i = 0; i < formula->output_count; i++) {
        if (!add_output(&assembly, &formula->outputs[i])) {
            return FAIL_WITHIN(error, "output \"%.80s\"", formula->outputs[i].name);
        }
    }
    *graph = builder_finish(&assembly.builder);
    return true;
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
        const Definition *definition =
            i < formula->let_count ? &formula->lets[i] : &formula->outputs[i - formula->let_count];
        for (Token token = token_scan(definition->text); token.kind != TOKEN_END;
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
