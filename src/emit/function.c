#include "emit/function.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "emit/reserved.h"

enum {
    DEEPEST_STATEMENT = 32 // Deeper expressions get a variable: compilers have limits too.
};

typedef struct {
    Identifier name; // Empty where the node is written in place.
    bool is_repeated;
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

static void claim(Function *function, int node, Identifier stem)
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
static void claim_given_names(Function *function)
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
                claim(function, i, wanted);
            }
        }
    }
    for (int i = 0; graph->output_count > 1 && i < graph->output_count; i++) {
        if (!is_named(function, graph->outputs[i].node)) {
            claim(function, graph->outputs[i].node, identifier_stem(graph->outputs[i].name));
        }
    }
}

static bool is_spelt_out(const Function *function, const Node *node)
{
    return node->operation == OP_MIX && !function->code->dialect->is_shader;
}

// A number, or a sign before one or before a name, is clearer repeated than named.
static bool is_trivial(const Function *function, const Node *node)
{
    return node->operation == OP_CONSTANT ||
           (node->operation == OP_NEGATE && function->locals[node->arguments[0]].depth == 0);
}

static void claim_temporaries(Function *function)
{
    const Graph *graph = function->graph;
    for (int i = 0; i < graph->node_count; i++) {
        function->locals[i].is_repeated = graph->nodes[i].uses > 1;
        if (is_spelt_out(function, &graph->nodes[i])) {
            function->locals[graph->nodes[i].arguments[0]].is_repeated = true;
        }
    }
    int number = 0;
    for (int i = 0; i < graph->node_count; i++) {
        const Node *node = &graph->nodes[i];
        Local *local = &function->locals[i];
        int depth = 0;
        for (int j = 0; j < operation_get(node->operation)->arity; j++) {
            depth = max_int(depth, function->locals[node->arguments[j]].depth + 1);
        }
        bool needs_name =
            depth >= DEEPEST_STATEMENT || (local->is_repeated && !is_trivial(function, node));
        while (needs_name && !is_named(function, i)) {
            Identifier name;
            snprintf(name.text, sizeof name.text, "t%d", number++);
            local->name = is_taken(function, &name) ? local->name : name;
        }
        local->depth = is_named(function, i) ? 0 : depth;
    }
}

static void print_definition(const Function *function, const Node *node);

// In parentheses if it binds less tightly than `needed`.
static void print_operand(const Function *function, int index, Precedence needed)
{
    const Node *node = &function->graph->nodes[index];
    if (is_named(function, index)) {
        code_print(function->code, "%s", function->locals[index].name.text);
        return;
    }
    Precedence precedence =
        is_spelt_out(function, node) ? PRECEDENCE_SUM : operation_get(node->operation)->precedence;
    code_print(function->code, "%s", precedence < needed ? "(" : "");
    print_definition(function, node);
    code_print(function->code, "%s", precedence < needed ? ")" : "");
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

static void print_mix_spelt_out(const Function *function, const Node *node)
{
    print_operand(function, node->arguments[0], PRECEDENCE_SUM);
    code_print(function->code, " + (");
    print_operand(function, node->arguments[1], PRECEDENCE_SUM);
    code_print(function->code, " - ");
    print_operand(function, node->arguments[0], PRECEDENCE_PRODUCT);
    code_print(function->code, ") * ");
    print_operand(function, node->arguments[2], PRECEDENCE_SIGN);
}

static void print_definition(const Function *function, const Node *node)
{
    const Operation *operation = operation_get(node->operation);
    if (node->operation == OP_CONSTANT) {
        code_number(function->code, (float)node->constant);
    } else if (node->operation == OP_NEGATE) {
        code_print(function->code, "-");
        print_operand(function, node->arguments[0], PRECEDENCE_ATOM);
    } else if (is_spelt_out(function, node)) {
        print_mix_spelt_out(function, node);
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
            code_print(code, "%s%s", i ? ", " : "",
                       function->locals[graph->outputs[i].node].name.text);
        }
        code_print(code, ");\n");
    } else {
        for (int i = 0; i < graph->output_count; i++) {
            code_print(code, "    out[%d] = %s;\n", i,
                       function->locals[graph->outputs[i].node].name.text);
        }
    }
}

void function_write(Code *code, const Identifier *name, const Graph *graph,
                    const float *coefficients)
{
    Function function = {code, graph, name, calloc((size_t)graph->node_count, sizeof(Local))};
    if (!function.locals) {
        code->glsl.failed = true;
        return;
    }
    claim_given_names(&function);
    claim_temporaries(&function);

    if (code->dialect->is_shader) {
        write_signature(&function);
        write_coefficients(&function, "    const", coefficients);
    } else {
        write_coefficients(&function, "static const", coefficients);
        write_signature(&function);
    }
    for (int i = graph->input_count + graph->parameter_count; i < graph->node_count; i++) {
        if (is_named(&function, i)) {
            code_print(code, "    float %s = ", function.locals[i].name.text);
            print_definition(&function, &graph->nodes[i]);
            code_print(code, ";\n");
        }
    }
    write_result(&function);
    code_print(code, "}\n");
    free(function.locals);
}
