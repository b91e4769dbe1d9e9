#include "tool/config/shader_config.h"

#include <string.h>

#include "tool/config/values.h"

static const Keys MODEL_KEYS = {{"shader", "function", "inputs", "returns", "tuned_shader"}};

bool read_text_or_number(const Setting *setting, Arena *arena, const char **text, Error *error)
{
    if (!setting || setting->kind != SETTING_NUMBER) {
        return read_string(setting, text, error);
    }
    *text = arena_printf(arena, error, "%.9g", setting->number);
    return *text != NULL;
}

bool shader_config_read(const Setting *setting, Arena *arena, ShaderConfig *shader, Error *error)
{
    const Setting *inputs = setting_get(setting, "inputs");
    ShaderChoice *choice = &shader->choice;
    *shader = (ShaderConfig){.setting = setting};
    bool ok =
        read_path(setting_get(setting, "shader"), arena, &shader->path, error) &&
        read_text_or_number(setting_get(setting, "function"), arena, &choice->function, error) &&
        check_dictionary(inputs, MAX_OVERRIDES, error);
    for (const Setting *member = inputs ? inputs->first : NULL; ok && member;
         member = member->next) {
        Definition *override = &choice->overrides[choice->override_count++];
        override->name = member->key;
        ok = read_text_or_number(member, arena, &override->text, error);
    }
    return ok;
}

ShaderConfig *shader_model_config_read(const Setting *setting, Arena *arena, Error *error)
{
    ShaderConfig *shader = arena_alloc(arena, 1, sizeof *shader, error);
    List returns = {0};
    bool ok = shader && check_object(setting, &MODEL_KEYS, error) &&
              shader_config_read(setting, arena, shader, error) &&
              read_path(setting_get(setting, "tuned_shader"), arena, &shader->tuned_path, error) &&
              read_list(setting_get(setting, "returns"), (Range){1, MAX_OUTPUTS}, &returns, error);
    for (const Setting *item = returns.first; ok && shader->return_count < returns.count;
         item = item->next) {
        ok = read_string(item, &shader->returns[shader->return_count++], error);
    }
    return ok ? shader : NULL;
}

bool shader_config_has_options(const ShaderConfig *shader)
{
    return shader->choice.override_count > 0 || shader->return_count > 0 || shader->tuned_path;
}

// A colon before the last dot is part of the path, as after a drive's letter.
static size_t path_length(const char *word)
{
    const char *dot = strrchr(word, '.');
    return dot ? (size_t)(dot - word) + strcspn(dot, ":") : strlen(word);
}

// The extension is all letters, and does not end a number such as 1.f.
bool names_shader_file(const char *word)
{
    size_t end = path_length(word);
    size_t start = end;
    while (start > 0 && is_name_character(word[start - 1]) && !is_digit(word[start - 1])) {
        start--;
    }
    return start > 1 && start < end && word[start - 1] == '.' &&
           (end - start > 1 || !is_digit(word[start - 2]));
}

bool shader_config_split(const char *word, Arena *arena, ShaderConfig *shader, Error *error)
{
    size_t length = path_length(word);
    shader->choice.function = word[length] && word[length + 1] ? word + length + 1 : NULL;
    shader->path = arena_copy(arena, word, length, error);
    return shader->path != NULL;
}
