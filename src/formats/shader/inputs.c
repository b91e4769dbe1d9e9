// Gives the function's parameters their values: what the user says, or else what their names do.
#include <stdio.h>
#include <string.h>

#include "formats/shader/reader.h"

enum {
    MAX_QUANTITIES = 64,
    LONGEST_PATH = 2 * MAX_NAME_LENGTH + 8, // As in "material.roughness.x".
};

static char lowered(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

// Letter case and underscores do not count.
static bool is_spelt_as(Token name, const char *word, size_t length)
{
    const char *a = name.text;
    const char *a_end = a + name.length;
    const char *end = word + length;
    while (a < a_end || word < end) {
        if (a < a_end && *a == '_') {
            a++;
        } else if (word < end && *word == '_') {
            word++;
        } else if (a == a_end || word == end || lowered(*a++) != lowered(*word++)) {
            return false;
        }
    }
    return true;
}

static bool is_named(const Quantity *quantity, Token name)
{
    bool found = is_spelt_as(name, quantity->name, strlen(quantity->name));
    for (const char *word = quantity->spellings; *word;) {
        size_t length = strcspn(word, " ");
        found |= is_spelt_as(name, word, length);
        word += length + (word[length] == ' ');
    }
    return found;
}

// Those of the request, and then each input as a quantity of its own name.
static int list_quantities(const ShaderRequest *request, Quantity all[MAX_QUANTITIES])
{
    int count = 0;
    for (size_t i = 0; i < COUNT_OF(request->quantities); i++) {
        for (const Quantity *row = request->quantities[i];
             row && row->name && count < MAX_QUANTITIES - MAX_INPUTS; row++) {
            all[count++] = *row;
        }
    }
    for (int i = 0; i < request->inputs.count; i++) {
        const char *name = request->inputs.names[i];
        bool is_listed = false;
        for (int j = 0; j < count; j++) {
            is_listed |= strcmp(all[j].name, name) == 0;
        }
        if (!is_listed) {
            all[count++] = (Quantity){name, name, ""};
        }
    }
    return count;
}

// Its name is NULL if there is none. An exact name comes before another spelling.
static Quantity find_quantity(const Reader *reader, Token name)
{
    Quantity all[MAX_QUANTITIES];
    Quantity found = {0};
    for (int i = list_quantities(reader->request, all) - 1; i >= 0; i--) {
        if (token_is(name, all[i].name)) {
            return all[i];
        }
        found = is_named(&all[i], name) ? all[i] : found;
    }
    return found;
}

// Its index in DIRECTION_LETTERS, or -1.
static int direction_of(const Reader *reader, const char *formula)
{
    const char *letter = strlen(formula) == 1 ? strchr(DIRECTION_LETTERS, *formula) : NULL;
    for (int i = 0; letter && i < reader->request->inputs.count; i++) {
        letter = strcmp(reader->request->inputs.names[i], formula) == 0 ? NULL : letter;
    }
    return letter ? (int)(letter - DIRECTION_LETTERS) : -1;
}

// With `is_users`, the formula may name quantities as well as inputs.
static int read_formula(Reader *reader, const char *formula, bool is_users)
{
    const InputNames *inputs = &reader->request->inputs;
    Binding bindings[MAX_INPUTS + MAX_QUANTITIES];
    Scope scope = {bindings, 0};
    for (int i = 0; i < inputs->count; i++) {
        bindings[scope.count++] = (Binding){{inputs->names[i], ""}, i};
    }
    Quantity all[MAX_QUANTITIES];
    int count = is_users ? list_quantities(reader->request, all) : 0;
    for (int i = 0; i < count; i++) {
        if (all[i].formula && direction_of(reader, all[i].formula) < 0 &&
            !scope_find(&scope, all[i].name)) {
            bindings[scope.count++] =
                (Binding){{all[i].name, ""}, read_formula(reader, all[i].formula, false)};
        }
    }
    return node_formula(reader, formula, &scope);
}

static void record(Reader *reader, const char *path, const char *formula)
{
    for (int i = 0; i < reader->binding_count; i++) {
        if (strcmp(reader->bindings[i].name, path) == 0) {
            return;
        }
    }
    if (reader->binding_count == MAX_BINDINGS) {
        reader_fail(reader, reader->at, "more than the limit of %d inputs; use fewer",
                    MAX_BINDINGS);
    }
    const char *name =
        reader->has_failed ? NULL : arena_copy(reader->arena, path, strlen(path), reader->error);
    if (reader_check(reader, name != NULL)) {
        reader->bindings[reader->binding_count++] = (Definition){name, formula};
    }
}

static Value bind(Reader *reader, const char *path, const char *formula, bool is_users)
{
    record(reader, path, formula);
    int direction = direction_of(reader, formula);
    if (direction < 0) {
        return value_of_node(KIND_FLOAT, read_formula(reader, formula, is_users));
    }
    Value value = value_filled((Type){KIND_DIRECTION, 3, 0, false}, reader->zero);
    value.nodes[direction] = reader->one;
    return value;
}

static int find_override(const Reader *reader, const char *path)
{
    const ShaderChoice *choice = reader->request->choice;
    for (int i = choice->override_count - 1; i >= 0; i--) {
        if (strcmp(choice->overrides[i].name, path) == 0) {
            return i;
        }
    }
    return -1;
}

static Value bind_override(Reader *reader, const char *path)
{
    int index = find_override(reader, path);
    if (index < 0) {
        return value_of_node(KIND_VOID, reader->zero);
    }
    reader->source.is_override_used[index] = true;
    return bind(reader, path, reader->request->choice->overrides[index].text, true);
}

// A value for the whole, or for its first components.
static Value bind_given(Reader *reader, const char *path)
{
    Value value = bind_override(reader, path);
    for (int i = 0; i < 4 && find_override(reader, path) < 0; i++) {
        char component_path[LONGEST_PATH + sizeof ".x"];
        snprintf(component_path, sizeof component_path, "%s.%c", path, "xyzw"[i]);
        Value component = bind_override(reader, component_path);
        if (component.type.kind != KIND_VOID && value_check_numeric(reader, &component)) {
            value = value.type.kind == KIND_VOID
                        ? value_filled((Type){KIND_FLOAT, 4, 0, false}, UNSET)
                        : value;
            value.nodes[i] = component.nodes[0];
        }
    }
    return value;
}

// NULL unless the name says clearly what the input is.
static const char *usual_formula(const Reader *reader, Token name, Type type)
{
    const char *formula = find_quantity(reader, name).formula;
    if (!formula || type.kind != KIND_FLOAT || type.count != 0) {
        return NULL;
    }
    // Of other vectors only a colour is sure to have the same value in each component.
    return type.size == 3 || (type.size == 1 && direction_of(reader, formula) < 0) ? formula : NULL;
}

// Beside perceptualRoughness, engines mean alpha by roughness. So a quantity's own name is unclear
// where another input has one of its other names.
static bool is_unclear_beside(const Reader *reader, Token name, Token other)
{
    Quantity quantity = find_quantity(reader, name);
    return quantity.name && is_spelt_as(name, quantity.name, strlen(quantity.name)) &&
           !is_spelt_as(other, quantity.name, strlen(quantity.name)) && is_named(&quantity, other);
}

static const char *formula_of_parameter(const Reader *reader, const Formal *formal)
{
    for (int i = 0; i < min_int(reader->entry.count, MAX_CALL_ARGUMENTS); i++) {
        const Formal *other = &reader->entry.formals[i];
        if (other->type.size == formal->type.size &&
            is_unclear_beside(reader, formal->name, other->name)) {
            return NULL;
        }
    }
    return usual_formula(reader, formal->name, formal->type);
}

bool is_known_input(const Reader *reader, const Formal *formal)
{
    const ShaderChoice *choice = reader->request->choice;
    bool is_given = false;
    for (int i = 0; i < choice->override_count; i++) {
        is_given |= tokens_match(token_scan(choice->overrides[i].name), formal->name);
    }
    return is_given || !formal->is_in || usual_formula(reader, formal->name, formal->type);
}

Value bind_parameter(Reader *reader, const Formal *formal)
{
    char path[LONGEST_PATH];
    snprintf(path, sizeof path, "%.*s", SPELLING(formal->name));
    reader->at = formal->name;
    Value value = value_filled(formal->type, UNSET);
    if (formal->type.kind == KIND_STRUCT) {
        value.input = formal;
        return value;
    }
    Value given = formal->is_in ? bind_given(reader, path) : value;
    const char *formula = formula_of_parameter(reader, formal);
    if (given.type.kind == KIND_VOID && formula) {
        given = bind(reader, path, formula, false);
    }
    return given.type.kind == KIND_VOID ? given : value_convert(reader, &given, formal->type);
}

static Value fail_unknown(Reader *reader, Token at, const char *path)
{
    Quantity all[MAX_QUANTITIES];
    int count = list_quantities(reader->request, all);
    Buffer names = {0};
    for (int i = 0; i < count; i++) {
        if (all[i].formula) {
            buffer_printf(&names, "%s%s", names.size > 0 ? ", " : "", all[i].name);
        }
    }
    Value value = reader_fail(reader, at,
                              "it is not clear what \"%s\" stands for%s; say so with %s, where the "
                              "formula is a number or uses %s",
                              path, find_quantity(reader, at).name ? ", as engines differ" : "",
                              reader->request->override_syntax, buffer_text(&names));
    buffer_free(&names);
    return value;
}

Value fail_unknown_input(Reader *reader, const Formal *formal)
{
    char path[LONGEST_PATH];
    snprintf(path, sizeof path, "%.*s", SPELLING(formal->name));
    return fail_unknown(reader, formal->name, path);
}

// Finds the member's type, if the struct is defined. False if another member makes its name
// unclear.
static bool look_up_member(Reader *reader, const Formal *input, Token member, Type *type)
{
    const Declaration *definition =
        outline_find(&reader->outline, DECLARED_STRUCT, input->type_name, NULL);
    const Token *resume = reader->next;
    bool is_clear = true;
    for (const Token *token = definition ? definition->body + 1 : NULL;
         token && token < definition->last && !reader->has_failed; token++) {
        reader_spend(reader, 1);
        is_clear &= !is_unclear_beside(reader, member, *token);
        if (tokens_match(*token, member)) {
            bool is_wgsl = token_is(token[1], ":") && !is_type_name(token[-1]);
            reader->next = is_wgsl ? token + 2 : token - 1;
            read_type(reader, type);
        }
    }
    reader->next = resume;
    reader->at = member;
    return is_clear;
}

Value bind_member(Reader *reader, const Formal *input, Token member)
{
    char path[LONGEST_PATH];
    snprintf(path, sizeof path, "%.*s.%.*s", SPELLING(input->name), SPELLING(member));
    Type type = {KIND_VOID, 1, 0, false};
    bool is_clear = look_up_member(reader, input, member, &type);
    Value value = bind_given(reader, path);
    if (value.type.kind == KIND_VOID) {
        // Without the struct's definition, its other members could change what the name means.
        const char *formula = is_clear ? usual_formula(reader, member, type) : NULL;
        if (!formula) {
            return fail_unknown(reader, member, path);
        }
        value = bind(reader, path, formula, false);
    }
    return type.kind == KIND_VOID ? value : value_convert(reader, &value, type);
}

Value bind_global(Reader *reader, Token name)
{
    char path[LONGEST_PATH];
    snprintf(path, sizeof path, "%.*s", SPELLING(name));
    Value value = bind_given(reader, path);
    Token member = reader_peek(reader, 1);
    if (value.type.kind == KIND_VOID &&
        token_is(reader_peek(reader, 0), ".")) { // Of a uniform block.
        snprintf(path, sizeof path, "%.*s.%.*s", SPELLING(name), SPELLING(member));
        value = bind_given(reader, path);
        reader->next += value.type.kind == KIND_VOID || reader->has_failed ? 0 : 2;
    }
    return value;
}

int dot_of_directions(Reader *reader, int first, int second)
{
    if (first == second) {
        return reader->one;
    }
    char name[sizeof "N_dot_V"];
    snprintf(name, sizeof name, "%c_dot_%c", DIRECTION_LETTERS[min_int(first, second)],
             DIRECTION_LETTERS[max_int(first, second)]);
    const char *formula = find_quantity(reader, token_scan(name)).formula;
    if (!formula) {
        return reader_fail(reader, reader->at, "dot(%c, %c) is not an input here; leave it out",
                           name[0], name[6])
            .nodes[0];
    }
    return read_formula(reader, formula, false);
}
