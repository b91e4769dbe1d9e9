// Types and function signatures, in the spellings of all three languages.
#include <string.h>

#include "formats/shader/reader.h"

static const char *const SCALARS[] = {
    [KIND_BOOL] = "bool",
    [KIND_INT] = "int uint i32 u32 min16int min16uint",
    [KIND_FLOAT] = "float half double fixed real min16float min10float f32 f16 float16_t",
};

static const char *const VECTORS[] = {
    [KIND_BOOL] = "bvec",
    [KIND_INT] = "ivec uvec",
    [KIND_FLOAT] = "vec dvec hvec f16vec",
};

static const char QUALIFIERS[] =
    "const static uniform inline precise highp mediump lowp row_major column_major";

// Takes a digit from 1 to 4 off the end of the token. 0 if there is none.
static int take_dimension(Token *token)
{
    int digit = token->length > 1 ? token->text[token->length - 1] - '0' : 0;
    bool is_dimension = digit >= 1 && digit <= 4;
    token->length -= is_dimension;
    return is_dimension ? digit : 0;
}

static bool find_kind(const char *const *names, Token token, Kind *kind)
{
    for (*kind = KIND_BOOL; *kind <= KIND_FLOAT; (*kind)++) {
        if (token_is_one_of(token, names[*kind])) {
            return true;
        }
    }
    return false;
}

// As in float, half3, float2x3, vec3, vec3f, mat2 and mat2x3f.
static bool find_type(Token name, Type *type)
{
    *type = (Type){.size = 1};
    if (name.kind != TOKEN_NAME || find_kind(SCALARS, name, &type->kind)) {
        return name.kind == TOKEN_NAME;
    }
    char suffix = name.text[name.length - 1];
    bool has_suffix = strchr("fhiu", suffix) != NULL;
    name.length -= has_suffix;
    type->size = take_dimension(&name);
    if (type->size == 0) {
        return false;
    }
    if (name.length > 2 && name.text[name.length - 1] == 'x' &&
        is_digit(name.text[name.length - 2])) {
        name.length--;
        type->count = take_dimension(&name);
    }
    if (token_is(name, "mat")) {
        *type = (Type){KIND_FLOAT, type->size, type->count ? type->count : type->size, true};
        return true;
    }
    bool found = find_kind(VECTORS, name, &type->kind) ||
                 (!has_suffix && find_kind(SCALARS, name, &type->kind));
    type->kind = suffix == 'i' || suffix == 'u' ? KIND_INT : type->kind;
    return found;
}

bool is_type_name(Token token)
{
    Type type;
    return find_type(token, &type) || token_is(token, "array");
}

static void set_count(Reader *reader, Type *type, double count)
{
    if (type->count != 0 || !(count >= 1 && count * type->size <= MAX_COMPONENTS)) {
        reader_fail(reader, reader->at,
                    "an array must have one dimension, a constant size and at most %d numbers; "
                    "split it",
                    MAX_COMPONENTS);
    } else {
        type->count = (int)count;
    }
}

void read_array_size(Reader *reader, Type *type)
{
    if (!reader_accept(reader, "[")) {
        return;
    }
    if (type->count == 0 && reader_accept(reader, "]")) {
        type->count = -1;
        return;
    }
    double count = 0;
    node_freeze(reader, read_expression(reader).nodes[0], &count);
    set_count(reader, type, count);
    reader_expect(reader, "]");
}

// WGSL's array<f32, 3>. A bare array has size 0, and takes its type from its elements.
static void read_wgsl_array(Reader *reader, Type *type)
{
    *type = (Type){KIND_FLOAT, 0, -1, false};
    if (!reader_accept(reader, "<")) {
        return;
    }
    reader_enter(reader);
    if (!read_type(reader, type)) {
        reader_fail_expecting(reader, "a number's or a vector's type");
    }
    reader->depth--;
    reader_expect(reader, ",");
    Token size = reader_take(reader);
    Declaration *named = outline_find(&reader->outline, DECLARED_VALUE, size, NULL);
    double count = 0;
    node_freeze(reader,
                (named ? read_global(reader, named) : value_of_number(reader, size, NULL)).nodes[0],
                &count);
    set_count(reader, type, count);
    reader_expect(reader, ">");
}

bool read_type(Reader *reader, Type *type)
{
    Type found;
    if (reader_accept(reader, "array")) {
        read_wgsl_array(reader, type);
        return true;
    }
    if (!find_type(reader_peek(reader, 0), &found)) {
        return false;
    }
    reader_take(reader);
    if (token_is(reader_peek(reader, 0), "<") &&
        find_kind(SCALARS, reader_peek(reader, 1), &found.kind)) {
        reader_take(reader);
        reader_take(reader);
        reader_expect(reader, ">");
    }
    found.kind = found.kind > KIND_FLOAT ? KIND_FLOAT : found.kind;
    read_array_size(reader, &found);
    *type = found;
    return true;
}

// With WGSL's attributes, such as @location(0).
void skip_qualifiers(Reader *reader)
{
    for (;;) {
        if (reader_accept(reader, "@")) {
            reader_take(reader);
            if (token_is(reader_peek(reader, 0), "(")) {
                reader_skip_brackets(reader);
            }
        } else if (token_is_one_of(reader_peek(reader, 0), QUALIFIERS)) {
            reader_take(reader);
        } else {
            return;
        }
    }
}

static void read_any_type(Reader *reader, Type *type)
{
    if (!read_type(reader, type)) {
        *type =
            (Type){token_is(reader_take(reader), "void") ? KIND_VOID : KIND_STRUCT, 1, 0, false};
        for (int depth = 0; reader_peek(reader, 0).kind != TOKEN_END &&
                            (depth > 0 || token_is(reader_peek(reader, 0), "<"));) {
            Token token = reader_take(reader);
            depth += token_is(token, "<") - token_is(token, ">");
        }
    }
}

static void read_formal(Reader *reader, Formal *formal)
{
    *formal = (Formal){.is_in = true};
    skip_qualifiers(reader);
    if (token_is_one_of(reader_peek(reader, 0), "in out inout")) {
        Token direction = reader_take(reader);
        formal->is_in = !token_is(direction, "out");
        formal->is_out = !token_is(direction, "in") || reader_accept(reader, "out");
        skip_qualifiers(reader);
    }
    bool is_wgsl = token_is(reader_peek(reader, 1), ":");
    if (is_wgsl) {
        formal->name = reader_take(reader);
        reader_take(reader);
    }
    formal->type_name = reader_peek(reader, 0);
    read_any_type(reader, &formal->type);
    if (!is_wgsl) {
        bool is_named = reader_peek(reader, 0).kind == TOKEN_NAME;
        formal->name = is_named ? reader_take(reader) : formal->type_name;
        read_array_size(reader, &formal->type);
    }
    if (formal->type.count < 0) {
        formal->type = (Type){KIND_STRUCT, 1, 0, false};
    }
    // A semantic or a default value.
    while (reader_peek(reader, 0).kind != TOKEN_END &&
           !token_is_one_of(reader_peek(reader, 0), ", )")) {
        reader_skip_brackets(reader);
    }
}

void read_signature(Reader *reader, const Declaration *function, Signature *signature)
{
    const Token *resume = reader->next;
    *signature = (Signature){.result = {KIND_VOID, 1, 0, false}};
    reader->next = function->first;
    if (!token_is(*function->first, "fn")) {
        read_any_type(reader, &signature->result);
    }
    reader->next = function->name + 2;
    reader_accept(reader, "void");
    while (!reader->has_failed && !reader_accept(reader, ")") &&
           ++signature->count <= MAX_CALL_ARGUMENTS) {
        read_formal(reader, &signature->formals[signature->count - 1]);
        reader_accept(reader, ",");
    }
    if (reader_accept(reader, "->")) {
        skip_qualifiers(reader);
        read_any_type(reader, &signature->result);
    }
    if (signature->result.count < 0) {
        signature->result = (Type){KIND_STRUCT, 1, 0, false};
    }
    reader->next = resume;
}
