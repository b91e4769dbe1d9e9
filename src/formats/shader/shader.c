#include "formats/shader/shader.h"

#include <stdio.h>
#include <string.h>

#include "formats/shader/constants.h"

enum {
    MAX_FUNCTIONS_LISTED = 12,
    MAX_LIKELY_FUNCTIONS = 64,
};

static const char *const OUTPUT_NAMES[MAX_OUTPUTS] = {"x", "y", "z", "w"};

// Whether all its inputs are known. It leaves the signature in reader->entry.
static bool takes_known_inputs(Reader *reader, const Declaration *function)
{
    const Signature *signature = &reader->entry;
    read_signature(reader, function, &reader->entry);
    bool is_known =
        !reader->has_failed && signature->count > 0 && signature->count <= MAX_CALL_ARGUMENTS;
    for (int i = 0; is_known && i < signature->count; i++) {
        is_known = is_known_input(reader, &signature->formals[i]);
    }
    // An error in another function is no concern.
    reader->has_failed = reader->has_failed && reader->error->status != STATUS_BAD_INPUT;
    reader->steps = 0;
    return is_known;
}

static bool calls(const Declaration *caller, const Declaration *function)
{
    for (const Token *token = caller->body; caller != function && token < caller->last; token++) {
        if (tokens_match(*token, *function->name)) {
            return true;
        }
    }
    return false;
}

// The one function with known inputs that is no helper of another such function, or NULL.
static Declaration *find_likely(Reader *reader, Declaration **candidates, int count)
{
    Declaration *likely[MAX_LIKELY_FUNCTIONS];
    int likely_count = 0;
    for (int i = 0; i < count; i++) {
        if (takes_known_inputs(reader, candidates[i])) {
            if (likely_count == MAX_LIKELY_FUNCTIONS) {
                return NULL;
            }
            likely[likely_count++] = candidates[i];
        }
    }
    Declaration *found = NULL;
    for (int i = 0; i < likely_count; i++) {
        bool is_helper = false;
        for (int j = 0; j < likely_count; j++) {
            is_helper |=
                calls(likely[j], likely[i]) && !tokens_match(*likely[j]->name, *likely[i]->name);
        }
        if (!is_helper && found) {
            return NULL;
        }
        found = is_helper ? found : likely[i];
    }
    return found;
}

// The functions with this name or on this line, or all for NULL. An included file's are listed only
// by name, and only if the named file has none of that name.
static int list_functions(const Reader *reader, const char *wanted, Declaration **functions)
{
    double line = 0;
    bool is_line = wanted && text_to_number(wanted, &line);
    const char *line_start = reader->source.files.block;
    for (int i = 1; is_line && i < line && *line_start; i++) {
        line_start += strcspn(line_start, "\n");
        line_start += *line_start == '\n';
    }
    const char *line_end = line_start + strcspn(line_start, "\n");
    int count = 0;
    for (int pass = 0; count == 0 && pass < (wanted ? 2 : 1); pass++) {
        for (int i = 0; i < reader->outline.count; i++) {
            Declaration *function = &reader->outline.declarations[i];
            const Token *name = function->name;
            if (function->kind == DECLARED_FUNCTION &&
                (pass == 1 || is_in_named_file(&reader->source.files, name->text)) &&
                (!wanted || (is_line ? name->text >= line_start && name->text < line_end
                                     : token_is(*name, wanted)))) {
                functions[count++] = function;
            }
        }
    }
    return count;
}

// The innermost #if on an undefined macro that holds this word, or NULL.
static const Assumption *find_hiding(const Source *source, const char *word)
{
    const char *at = strstr(source->files.block, word);
    for (int i = 0; at && i < source->assumption_count; i++) {
        const Assumption *assumption = &source->assumptions[i];
        if (assumption->start < at && at < assumption->end &&
            assumption->cause.kind == TOKEN_NAME) {
            return assumption;
        }
    }
    return NULL;
}

static void fail_to_choose(Reader *reader, Declaration **functions)
{
    const char *wanted = reader->request->choice->function;
    Buffer text = {0};
    int count = list_functions(reader, wanted, functions);
    const Assumption *hiding = wanted && count == 0 ? find_hiding(&reader->source, wanted) : NULL;
    if (hiding) {
        reader_fail(reader, hiding->cause,
                    "\"%.80s\" is left out, as %.*s is not defined; give its value with %s", wanted,
                    SPELLING(hiding->cause), reader->request->override_syntax);
        return;
    }
    const char *skipped = count == 0 ? reader->source.files.skipped : "";
    if (wanted && count == 0) {
        buffer_printf(&text, "there is no function \"%.80s\"; name one of", wanted);
        count = list_functions(reader, NULL, functions);
    } else if (wanted) {
        buffer_printf(&text,
                      "%d functions are called \"%.80s\"; in place of the name, give the line of",
                      count, wanted);
    } else {
        buffer_print(&text, "it is not clear which function is meant; name one of");
    }
    for (int i = 0; i < min_int(count, MAX_FUNCTIONS_LISTED); i++) {
        ShaderPlace place = place_of(reader, functions[i]);
        buffer_printf(&text, "%s %.*s (%sline %d)", i > 0 ? "," : "", SPELLING(*functions[i]->name),
                      place.file, place.line);
    }
    buffer_print(&text, count > MAX_FUNCTIONS_LISTED ? ", ..." : "");
    if (reader_check(reader, buffer_check(&text, reader->error))) {
        reader_fail(reader, (Token){0}, "%s%s",
                    count > 0
                        ? buffer_text(&text)
                        : "the file defines no function; name a GLSL, HLSL or WGSL file that does",
                    skipped);
    }
    buffer_free(&text);
}

static Declaration *choose_function(Reader *reader)
{
    Declaration **functions = arena_alloc(reader->arena, (size_t)reader->outline.count + 1,
                                          sizeof(Declaration *), reader->error);
    if (!functions) {
        return NULL;
    }
    int count = list_functions(reader, reader->request->choice->function, functions);
    Declaration *chosen = count == 1 ? functions[0] : find_likely(reader, functions, count);
    if (!chosen) {
        fail_to_choose(reader, functions);
    }
    return chosen;
}

static void add_outputs(Reader *reader, const Value *value)
{
    Graph *graph = &reader->builder.graph;
    for (int i = 0; value_check_numeric(reader, value) && i < component_count(value->type); i++) {
        if (graph->output_count == MAX_OUTPUTS) {
            reader_fail(reader, reader->at,
                        "the function gives more than %d numbers; name one that gives fewer",
                        MAX_OUTPUTS);
        } else if (value->nodes[i] == UNSET) {
            reader_fail(reader, reader->at, "a part of the result is not always set; set it");
        } else {
            graph->outputs[graph->output_count] =
                (GraphOutput){OUTPUT_NAMES[graph->output_count], value->nodes[i]};
            graph->output_count++;
        }
    }
}

static void run_entry(Reader *reader, Declaration *function)
{
    Signature *signature = &reader->entry;
    read_signature(reader, function, signature);
    if (signature->count > MAX_CALL_ARGUMENTS || signature->result.kind == KIND_STRUCT) {
        reader_fail(reader, *function->name,
                    "the function must have at most %d parameters, and return a number or a "
                    "vector; wrap it in one that does%s",
                    MAX_CALL_ARGUMENTS, reader->source.files.skipped);
        return;
    }
    Value arguments[MAX_CALL_ARGUMENTS];
    for (int i = 0; i < signature->count; i++) {
        arguments[i] = bind_parameter(reader, &signature->formals[i]);
    }
    Value result = run_function(reader, function, signature, arguments);
    reader->at = *function->name;
    if (result.type.kind != KIND_VOID) {
        add_outputs(reader, &result);
    }
    for (int i = 0; i < signature->count; i++) {
        if (signature->formals[i].is_out) {
            add_outputs(reader, &arguments[i]);
        }
    }
    if (reader->builder.graph.output_count == 0) {
        reader_fail(reader, reader->at, "the function gives no result; name another");
    }
    const ShaderChoice *choice = reader->request->choice;
    for (int i = 0; i < choice->override_count; i++) {
        if (!reader->source.is_override_used[i]) {
            reader_fail(
                reader, reader->at,
                "\"%.80s\" is given a value, but %.*s has no such input, or it is given "
                "twice; correct the name, or, if the shader #defines it, put that inside #ifndef",
                choice->overrides[i].name, SPELLING(*function->name));
        }
    }
}

// Of the three languages, GLSL and WGSL have vec2, and only WGSL has fn.
static bool is_glsl(const Source *source)
{
    bool has_vec = false;
    for (const Token *token = source->tokens; token->kind != TOKEN_END; token++) {
        if (token_is(*token, "fn") && token[1].kind == TOKEN_NAME) {
            return false;
        }
        has_vec = has_vec || (*token->text == 'v' && token_is_one_of(*token, "vec2 vec3 vec4"));
    }
    return has_vec;
}

static bool begin(Reader *reader)
{
    const ShaderRequest *request = reader->request;
    bool ok = preprocess(request, reader->arena, &reader->source, reader->error) &&
              outline_read(&reader->source, reader->arena, &reader->outline, reader->error) &&
              builder_begin(&reader->builder, &(Graph){0}, reader->arena, reader->error);
    for (int i = 0, node; ok && i < request->inputs.count; i++) {
        ok = builder_add(&reader->builder,
                         (Node){.operation = OP_INPUT, .name = request->inputs.names[i]}, &node,
                         reader->error);
    }
    if (ok) {
        graph_fold(&reader->builder.graph, NULL, 0, reader->values);
        reader->next = reader->source.tokens;
        reader->is_glsl = is_glsl(&reader->source);
        reader->zero = node_constant(reader, 0);
        reader->one = node_constant(reader, 1);
    }
    return ok;
}

bool shader_read(const ShaderRequest *request, Arena *arena, ShaderFunction *function, Notes *notes,
                 Error *error)
{
    Reader *reader = arena_alloc(arena, 1, sizeof *reader, error);
    if (!reader) {
        return false;
    }
    reader->request = request;
    reader->arena = arena;
    reader->error = error;
    Declaration *entry = begin(reader) ? choose_function(reader) : NULL;
    if (!entry) {
        return false;
    }
    run_entry(reader, entry);
    if (reader->has_failed) {
        return false;
    }
    note_caveats(reader, notes);
    const ShaderFiles *files = &reader->source.files;
    *function = (ShaderFunction){
        .name = arena_printf(arena, error, "%.*s", SPELLING(*entry->name)),
        .bindings = reader->bindings,
        .binding_count = reader->binding_count,
        .text = files->block,
        .includes = arena_alloc(arena, (size_t)files->count, sizeof(const char *), error)};
    for (int i = 1; function->includes && i < files->count; i++) {
        function->includes[function->include_count++] = files->items[i].path;
    }
    return function->name && function->includes && finish_graph(reader, entry, function, notes);
}

void shader_print_bindings(const ShaderFunction *function, Buffer *out)
{
    for (int i = 0; i < function->binding_count; i++) {
        buffer_printf(out, "%s%s as %s", i > 0 ? ", " : "", function->bindings[i].name,
                      function->bindings[i].text);
    }
}
