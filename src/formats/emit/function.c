#include "formats/emit/function.h"

#include <stdio.h>
#include <string.h>

#include "formats/emit/reserved.h"
#include "formats/emit/spell_out.h"

enum {
    DEEPEST_STATEMENT = 32 // Deeper expressions get a variable: compilers have limits too.
};

typedef struct {
    Identifier name; // Empty where the node is written in place.
    int depth;
} Local;

typedef struct {
    Code *code;
    const Graph *graph;
    const Identifier *name;
    Local *locals; // One for each node.
} Function;

static bool is_taken(const Function *function, const Identifier *name)
{
    for (int i = 0; i < function->graph->node_count; i++) {
        if (strcmp(function->locals[i].name.text, name->text) == 0) {
            return true;
        }
    }
    return strcmp(function->name->text, name->text) == 0;
}

static void assign_name(Function *function, int node, Identifier stem)
{
    Identifier name = stem;
    size_t length = strlen(stem.text);
    if (is_reserved_locally(function->code->dialect, stem.text)) {
        memcpy(name.text + length, "_", sizeof "_");
    }
    for (int number = 2; is_taken(function, &name); number++) {
        snprintf(name.text + length, sizeof name.text - length, "_%d", number);
    }
    function->locals[node].name = name;
}

static bool is_named(const Function *function, int node)
{
    return function->locals[node].name.text[0] != '\0';
}

static Identifier wanted_name(const Function *function, const Node *node)
{
    Identifier stem = identifier_stem(node->name);
    if (node->operation != OP_PARAMETER || function->code->dialect->is_shader) {
        return stem;
    }
    Identifier global;
    snprintf(global.text, sizeof global.text, "%.*s_%.*s", LONGEST_STEM, function->code->stem.text,
             LONGEST_STEM, stem.text);
    return identifier_in_capitals(global);
}

// Names that can stay as they are go first, so that no altered name displaces one.
static void assign_given_names(Function *function)
{
    const Graph *graph = function->graph;
    for (int pass = 0; pass < 2; pass++) {
        for (int i = 0; i < graph->node_count; i++) {
            const Node *node = &graph->nodes[i];
            if (!node->name || is_named(function, i)) {
                continue;
            }
            Identifier wanted = wanted_name(function, node);
            if (pass == 1 || strcmp(wanted.text, node->name) == 0) {
                assign_name(function, i, wanted);
            }
        }
    }
    for (int i = 0; graph->output_count > 1 && i < graph->output_count; i++) {
        if (!is_named(function, graph->outputs[i].node)) {
            assign_name(function, graph->outputs[i].node, identifier_stem(graph->outputs[i].name));
        }
    }
}

// A number, or a sign before one or before a name, is clearer repeated than named.
static bool is_trivial(const Function *function, const Node *node)
{
    return node->operation == OP_CONSTANT ||
           (node->operation == OP_NEGATE && function->locals[node->arguments[0]].depth == 0);
}

static void assign_temporaries(Function *function)
{
    const Graph *graph = function->graph;
    int number = 0;
    for (int i = 0; i < graph->node_count; i++) {
        const Node *node = &graph->nodes[i];
        Local *local = &function->locals[i];
        int depth = 0;
        for (int j = 0; j < operation_get(node->operation)->arity; j++) {
            depth = max_int(depth, function->locals[node->arguments[j]].depth + 1);
        }
        bool needs_name =
            depth >= DEEPEST_STATEMENT || (node->uses > 1 && !is_trivial(function, node));
        while (needs_name && !is_named(function, i)) {
            Identifier name;
            snprintf(name.text, sizeof name.text, "t%d", number++);
            local->name = is_taken(function, &name) ? local->name : name;
        }
        local->depth = is_named(function, i) ? 0 : depth;
    }
}

static void print_definition(const Function *function, const Node *node);

// In parentheses if it binds less tightly than `needed`. A choice is written as a call.
static void print_node(const Function *function, int index, Precedence needed)
{
    const Node *node = &function->graph->nodes[index];
    if (is_named(function, index)) {
        code_print(function->code, "%s", function->locals[index].name.text);
        return;
    }
    bool is_enclosed =
        node->operation != OP_SELECT && operation_get(node->operation)->precedence < needed;
    code_print(function->code, "%s", is_enclosed ? "(" : "");
    print_definition(function, node);
    code_print(function->code, "%s", is_enclosed ? ")" : "");
}

// As a float, which a condition is not in the code.
static void print_operand(const Function *function, int index, Precedence needed)
{
    bool is_bool = is_condition(function->graph->nodes[index].operation);
    code_print(function->code, "%s", is_bool ? "select(0.0, 1.0, " : "");
    print_node(function, index, is_bool ? PRECEDENCE_CHOICE : needed);
    code_print(function->code, "%s", is_bool ? ")" : "");
}

static bool is_never_negative(const Node *node)
{
    const OperationId always[] = {OP_CONSTANT, OP_ABS,  OP_SATURATE, OP_SQRT,
                                  OP_EXP,      OP_EXP2, OP_POW};
    bool found = node->operation == OP_MULTIPLY && node->arguments[0] == node->arguments[1];
    for (size_t i = 0; i < COUNT_OF(always); i++) {
        found |= node->operation == always[i];
    }
    return found;
}

// The base of pow is proven not to be negative on the domain, but a dot product that rounds to just
// above 1 would make pow(1 - x, 5) NaN. abs is free on a GPU, and HLSL warns without it.
static void print_call(const Function *function, const Node *node)
{
    const Operation *operation = operation_get(node->operation);
    code_print(function->code, "%s(", operation->entry.name);
    for (int i = 0; i < operation->arity; i++) {
        bool is_guarded = node->operation == OP_POW && i == 0 &&
                          !is_never_negative(&function->graph->nodes[node->arguments[0]]);
        code_print(function->code, "%s%s", i > 0 ? ", " : "", is_guarded ? "abs(" : "");
        print_operand(function, node->arguments[i], PRECEDENCE_SUM);
        code_print(function->code, "%s", is_guarded ? ")" : "");
    }
    code_print(function->code, ")");
}

static void print_choice(const Function *function, const Node *node)
{
    code_print(function->code, "select(");
    for (int i = 2; i > 0; i--) {
        print_operand(function, node->arguments[i], PRECEDENCE_SUM);
        code_print(function->code, ", ");
    }
    print_node(function, node->arguments[0], PRECEDENCE_CHOICE);
    code_print(function->code, ")");
}

static void print_definition(const Function *function, const Node *node)
{
    const Operation *operation = operation_get(node->operation);
    if (node->operation == OP_CONSTANT) {
        code_number(function->code, (float)node->constant);
    } else if (node->operation == OP_NEGATE) {
        code_print(function->code, "-");
        print_operand(function, node->arguments[0], PRECEDENCE_ATOM);
    } else if (node->operation == OP_SELECT) {
        print_choice(function, node);
    } else if (node->operation == OP_NOT) {
        code_print(function->code, "!");
        print_node(function, node->arguments[0], PRECEDENCE_ATOM);
    } else if (conditions_taken(node->operation) > 0) {
        // WGSL wants parentheses where && meets ||.
        print_node(function, node->arguments[0], PRECEDENCE_EQUALITY);
        code_print(function->code, " %s ", operation->entry.name);
        print_node(function, node->arguments[1], PRECEDENCE_EQUALITY);
    } else if (operation->precedence == PRECEDENCE_ATOM) {
        print_call(function, node);
    } else {
        // Floats do not associate, so a + (b + c) keeps its parentheses.
        print_operand(function, node->arguments[0], operation->precedence);
        code_print(function->code, " %s ", operation->entry.name);
        print_operand(function, node->arguments[1], (Precedence)(operation->precedence + 1));
    }
}

static void write_coefficients(const Function *function, const char *qualifiers,
                               const float *coefficients)
{
    const Graph *graph = function->graph;
    for (int i = 0; i < graph->parameter_count; i++) {
        const char *name = function->locals[graph->input_count + i].name.text;
        code_print(function->code, "%s float %s = ", qualifiers, name);
        code_number(function->code, coefficients[i]);
        code_print(function->code, ";\n%s", i + 1 == graph->parameter_count ? "\n" : "");
    }
}

static void write_signature(const Function *function)
{
    const Graph *graph = function->graph;
    Code *code = function->code;
    bool fills_array = graph->output_count > 1 && !code->dialect->is_shader;
    const char *const types[MAX_OUTPUTS] = {"float", "vec2", "vec3", "vec4"};
    code_print(code, "%s %s(", fills_array ? "void" : types[graph->output_count - 1],
               function->name->text);
    for (int i = 0; i < graph->input_count; i++) {
        code_print(code, "%sfloat %s", i > 0 ? ", " : "", function->locals[i].name.text);
    }
    if (fills_array) {
        code_print(code, "%sfloat out[%d]", graph->input_count ? ", " : "", graph->output_count);
    }
    code_print(code, ")\n{\n");
    for (int i = 0; !code->dialect->is_shader && i < graph->input_count; i++) {
        if (graph->nodes[i].uses == 0) {
            code_print(code, "    (void)%s;\n", function->locals[i].name.text);
        }
    }
}

static void write_result(const Function *function)
{
    const Graph *graph = function->graph;
    Code *code = function->code;
    if (graph->output_count == 1) {
        code_print(code, "    return ");
        print_operand(function, graph->outputs[0].node, PRECEDENCE_SUM);
        code_print(code, ";\n");
    } else if (code->dialect->is_shader) {
        code_print(code, "    return vec%d(", graph->output_count);
        for (int i = 0; i < graph->output_count; i++) {
            code_print(code, "%s", i ? ", " : "");
            print_operand(function, graph->outputs[i].node, PRECEDENCE_SUM);
        }
        code_print(code, ");\n");
    } else {
        for (int i = 0; i < graph->output_count; i++) {
            code_print(code, "    out[%d] = ", i);
            print_operand(function, graph->outputs[i].node, PRECEDENCE_SUM);
            code_print(code, ";\n");
        }
    }
}

bool function_write(Code *code, const Identifier *name, const Graph *original,
                    const float *coefficients, Error *error)
{
    Arena arena = {0};
    Graph spelt;
    const Graph *graph = &spelt;
    Function function = {code, graph, name, NULL};
    if (spell_out(code->dialect, original, coefficients, &arena, &spelt, error)) {
        function.locals = arena_alloc(&arena, (size_t)graph->node_count, sizeof(Local), error);
    }
    if (!function.locals) {
        arena_free(&arena);
        code_discard(code);
        return false;
    }
    assign_given_names(&function);
    assign_temporaries(&function);

    if (code->dialect->is_shader) {
        write_signature(&function);
        write_coefficients(&function, "    const", coefficients);
    } else {
        write_coefficients(&function, "static const", coefficients);
        write_signature(&function);
    }
    for (int i = graph->input_count + graph->parameter_count; i < graph->node_count; i++) {
        if (is_named(&function, i)) {
            const char *type = is_condition(graph->nodes[i].operation) ? "bool" : "float";
            code_print(code, "    %s %s = ", type, function.locals[i].name.text);
            print_definition(&function, &graph->nodes[i]);
            code_print(code, ";\n");
        }
    }
    write_result(&function);
    code_print(code, "}\n");
    arena_free(&arena);
    return true;
}
