#include "formats/shader/constants.h"

#include <math.h>

#include "formats/shader/simplify.h"
#include "support/base/portable_math.h"

enum {
    MAX_CONSTANTS_NOTED = 4
};

// A bound of max, min or clamp up to this only keeps a divisor or a root from zero.
static const double LARGEST_GUARD = 1e-3;

static bool is_multiple_of_pi(double value)
{
    const double multiples[] = {PI, 2 * PI, 4 * PI, PI / 2, 1 / PI, 0.5 / PI, 0.25 / PI};
    bool found = false;
    for (size_t i = 0; i < COUNT_OF(multiples); i++) {
        found |= fabs(fabs(value) / multiples[i] - 1) < 1e-5;
    }
    return found;
}

// Marks the nodes that the outputs need, and the guards among them as structure.
static void find_needed(Reader *reader, bool *is_needed)
{
    const Graph *graph = &reader->builder.graph;
    for (int i = 0; i < graph->output_count; i++) {
        is_needed[graph->outputs[i].node] = true;
    }
    for (int i = graph->node_count - 1; i >= 0; i--) {
        const Node *node = &graph->nodes[i];
        bool limits =
            node->operation == OP_MAX || node->operation == OP_MIN || node->operation == OP_CLAMP;
        for (int j = 0; is_needed[i] && j < operation_get(node->operation)->arity; j++) {
            int argument = node->arguments[j];
            is_needed[argument] = true;
            reader->origins[argument].is_structure |=
                limits && fabs(reader->values[argument]) <= LARGEST_GUARD;
        }
    }
}

static bool holds(const Declaration *declaration, const char *text)
{
    return declaration->name->text <= text && text <= declaration->last->text;
}

// The number may stand in a macro, a constant or a helper that other code uses too.
static ShaderPlace find_other_user(const Reader *reader, const Declaration *entry,
                                   const ShaderConstant *constant)
{
    const Outline *outline = &reader->outline;
    const Token *owner = NULL;
    for (int i = 0; i < outline->count; i++) {
        const Declaration *declaration = &outline->declarations[i];
        bool is_owner =
            declaration->is_used && declaration != entry && holds(declaration, constant->text);
        owner = is_owner ? declaration->name : owner;
    }
    for (int i = 0; i < outline->count; i++) {
        const Declaration *other = &outline->declarations[i];
        for (const Token *token = other->body; !other->is_used && token < other->last; token++) {
            if (token->text == constant->text || (owner && tokens_match(*token, *owner))) {
                return files_place(&reader->source.files, other->name->text);
            }
        }
    }
    return (ShaderPlace){.file = ""};
}

// The tunable number that comes first in the text after `previous`, or -1.
static int next_constant(const Reader *reader, const bool *is_needed, const char *previous)
{
    int found = -1;
    for (int i = 0; i < reader->builder.graph.node_count; i++) {
        const NodeOrigin *origin = &reader->origins[i];
        const char *text = origin->literal.text;
        if (text && is_needed[i] && !origin->is_structure &&
            !is_multiple_of_pi(origin->literal.value) && text >= previous &&
            (found < 0 || text < reader->origins[found].literal.text)) {
            found = i;
        }
    }
    return found;
}

static bool add_parameters(const Reader *reader, const Declaration *entry, const bool *is_needed,
                           GraphBuilder *builder, int *copies, ShaderFunction *function)
{
    ShaderConstant *constants =
        arena_alloc(reader->arena, MAX_PARAMETERS, sizeof *constants, reader->error);
    function->constants = constants;
    const ShaderFiles *files = &reader->source.files;
    const char *previous = files->block;
    for (int node; constants && (node = next_constant(reader, is_needed, previous)) >= 0;) {
        const ShaderConstant *literal = &reader->origins[node].literal;
        if (!is_in_named_file(files, literal->text)) {
            break;
        }
        int count = builder->graph.parameter_count;
        if (count == MAX_PARAMETERS) {
            return FAIL_INPUT(reader->error,
                              "the function has more constants than the %d that can be tuned; "
                              "measure it as it is, or tune a part",
                              MAX_PARAMETERS);
        }
        ShaderConstant *constant = &constants[count];
        *constant = *literal;
        constant->place = files_place(files, constant->text);
        constant->shared = find_other_user(reader, entry, constant);
        previous = constant->text + constant->length;
        const char *name = arena_printf(reader->arena, reader->error, "c%d", count + 1);
        if (!name || !builder_add(builder, (Node){.operation = OP_PARAMETER, .name = name},
                                  &copies[node], reader->error)) {
            return false;
        }
    }
    return constants != NULL;
}

// Only the named file is written back, so it would not have the fit's figures if these were tuned.
static void note_included_constants(const Reader *reader, const bool *is_needed, Notes *notes)
{
    const ShaderFiles *files = &reader->source.files;
    const char *from = files->count > 1 ? files->items[1].text : files->block + files->size;
    for (int count = 0, node;
         count < MAX_CONSTANTS_NOTED && (node = next_constant(reader, is_needed, from)) >= 0;
         count++) {
        const ShaderConstant *literal = &reader->origins[node].literal;
        ShaderPlace place = files_place(files, literal->text);
        from = literal->text + literal->length;
        bool has_more =
            count + 1 == MAX_CONSTANTS_NOTED && next_constant(reader, is_needed, from) >= 0;
        notes_add(
            notes,
            "%sline %d, column %d: %g is in an included file, so it is not tuned%s; to tune it, "
            "move it to the named file",
            place.file, place.line, place.column, literal->value,
            has_more ? ", nor are the numbers after it" : "");
    }
}

bool finish_graph(Reader *reader, const Declaration *entry, ShaderFunction *function, Notes *notes)
{
    const Graph *graph = &reader->builder.graph;
    bool is_needed[MAX_NODES] = {false};
    find_needed(reader, is_needed);
    if (reader->request->finds_constants) {
        note_included_constants(reader, is_needed, notes);
    }

    GraphBuilder builder;
    int copies[MAX_NODES];
    bool ok = builder_begin(&builder, &(Graph){0}, reader->arena, reader->error);
    for (int i = 0; i < graph->node_count; i++) {
        copies[i] = is_needed[i] ? -1 : 0;
        if (i < graph->input_count) {
            ok = ok && builder_copy(&builder, graph->nodes[i], copies, &copies[i], reader->error);
        } else {
            reader->builder.nodes[i].name = reader->origins[i].name;
        }
    }
    ok = ok &&
         (!reader->request->finds_constants ||
          add_parameters(reader, entry, is_needed, &builder, copies, function)) &&
         copy_simplified(&builder, graph, copies, reader->error);
    if (ok) {
        builder_copy_outputs(&builder, graph, copies);
        function->graph = builder_finish(&builder);
    }
    return ok;
}
