#include "tool/cli/shader_flags.h"

#include <string.h>

static const Option ROWS[] = {
    {{"--input", "what an input of the shader's function is, as in r=alpha"},
     .value = "NAME=FORMULA",
     .repeats = true},
    {{"--returns", "the channels that the shader's function returns, as in b,e"}, .value = "LIST"},
    {{"--tuned-shader", "write the shader again, with the refitted constants"}, .value = "FILE"},
};
const Catalog SHADER_OPTIONS = CATALOG_OF("option", ROWS);

// The first `length` characters, without the spaces around them. NULL when memory runs out.
static const char *trimmed(const char *text, size_t length, Arena *arena, Error *error)
{
    for (; length > 0 && *text == ' '; length--) {
        text++;
    }
    while (length > 0 && text[length - 1] == ' ') {
        length--;
    }
    return arena_copy(arena, text, length, error);
}

bool shader_flags_read_inputs(const Arguments *arguments, Arena *arena, ShaderChoice *choice,
                              Error *error)
{
    Words inputs;
    if (!flag_values(arguments, "--input", arena, &inputs, error)) {
        return false;
    }
    if (inputs.count > MAX_OVERRIDES) {
        return FAIL_INPUT(error, "--input: more than the limit of %d; give fewer", MAX_OVERRIDES);
    }
    for (int i = 0; i < inputs.count; i++) {
        const char *word = inputs.items[i];
        const char *equals = strchr(word, '=');
        if (!equals) {
            return FAIL_INPUT(
                error, "--input: \"%.80s\" has no \"=\"; write NAME=FORMULA, as in r=alpha", word);
        }
        Definition *override = &choice->overrides[choice->override_count++];
        *override = (Definition){trimmed(word, (size_t)(equals - word), arena, error),
                                 trimmed(equals + 1, strlen(equals + 1), arena, error)};
        if (!override->name || !override->text) {
            return false;
        }
    }
    return true;
}

bool shader_flags_read(const Arguments *arguments, Arena *arena, ShaderConfig *shader, Error *error)
{
    *shader = (ShaderConfig){.tuned_path = flag_value(arguments, "--tuned-shader")};
    for (const char *rest = flag_value(arguments, "--returns"); rest;) {
        if (shader->return_count == MAX_OUTPUTS) {
            return FAIL_INPUT(error, "--returns: more than the limit of %d channels; name fewer",
                              MAX_OUTPUTS);
        }
        size_t length = strcspn(rest, ",");
        const char *name = trimmed(rest, length, arena, error);
        if (!name) {
            return false;
        }
        shader->returns[shader->return_count++] = name;
        rest = rest[length] ? rest + length + 1 : NULL;
    }
    return shader_flags_read_inputs(arguments, arena, &shader->choice, error);
}
