#include "tool/cli/flag_config.h"

#include <string.h>

static Setting *add(FlagConfig *config, Setting *parent, Setting child)
{
    Setting *added =
        config->failed ? NULL : setting_add(parent, child, config->arena, config->error);
    config->failed = !added;
    return added;
}

void flag_config_text(FlagConfig *config, Setting *parent, const char *key, const char *text,
                      const char *flag)
{
    add(config, parent, (Setting){.kind = SETTING_STRING, .key = key, .text = text, .flag = flag});
}

Setting *flag_config_container(FlagConfig *config, Setting *parent, const char *key,
                               SettingKind kind, const char *flag)
{
    Setting *child = parent ? parent->first : NULL;
    while (child && strcmp(child->key, key) != 0) {
        child = child->next;
    }
    return child ? child : add(config, parent, (Setting){.kind = kind, .key = key, .flag = flag});
}

static void add_list(FlagConfig *config, Setting *parent, const Flag *flag)
{
    const char *name = flag->option->entry.name;
    Setting *list = add(config, parent,
                        (Setting){.kind = SETTING_ARRAY, .key = flag->option->key, .flag = name});
    for (const char *rest = flag->value; *rest;) {
        size_t length = strcspn(rest, ",");
        const char *text = arena_copy(config->arena, rest, length, config->error);
        config->failed |= !text;
        flag_config_text(config, list, NULL, text, name);
        rest += length + (rest[length] == ',');
    }
}

static OutputName name_output(const Arguments *arguments, const Flag *flag)
{
    const Option *option = flag->option;
    const char *preset = flag_value(arguments, "--preset");
    const char *type = flag_value(arguments, "--type");
    bool is_skybox = option->section && strcmp(option->section, "skybox") == 0;
    bool takes_containers =
        preset && (is_skybox || (option->code == CODE_ENVIRONMENT && !option->section));
    return (OutputName){flag->value, option->code,
                        takes_containers ? catalog_find(&ENVIRONMENT_PRESETS, preset) : NULL,
                        is_skybox, type ? catalog_find(&PIXEL_TYPES, type) : NULL};
}

// Of the flags that set keys in this output.
static Role role_of_keys(OutputName output)
{
    return output_is_image(output) ? ROLE_IMAGE_KEY : output.code ? ROLE_CODE_KEY : ROLE_NONE;
}

static bool suits(const Arguments *arguments, const Flag *flag, const Flag *key)
{
    OutputName output = name_output(arguments, flag);
    return flag->option->role == ROLE_OUTPUT && role_of_keys(output) == key->option->role &&
           output_suits(output, key->option->key, key->value);
}

// A key goes to the outputs that it suits. If it suits none, it goes to all of its kind, which take
// it after all or say why not.
static bool goes_to(const Arguments *arguments, const Flag *output, const Flag *key)
{
    for (int i = 0; i < arguments->flag_count; i++) {
        if (suits(arguments, &arguments->flags[i], key)) {
            return suits(arguments, output, key);
        }
    }
    return true;
}

static void add_output(FlagConfig *config, Setting *owner, const Flag *flag)
{
    const Arguments *arguments = config->arguments;
    const char *name = flag->option->entry.name;
    Setting *outputs = flag_config_container(config, owner, "outputs", SETTING_ARRAY, NULL);
    Setting *output = add(config, outputs, (Setting){.kind = SETTING_OBJECT, .flag = name});
    flag_config_text(config, output, "file", flag->value, name);

    Role role = role_of_keys(name_output(arguments, flag));
    config->has_image |= role == ROLE_IMAGE_KEY;
    config->has_code |= role == ROLE_CODE_KEY;
    for (int i = 0; role != ROLE_NONE && i < arguments->flag_count; i++) {
        const Flag *key = &arguments->flags[i];
        if (key->option->role == role && goes_to(arguments, flag, key)) {
            flag_config_text(config, output, key->option->key, key->value, key->option->entry.name);
        }
    }
}

static void add_flag(FlagConfig *config, Setting *root, Setting *item, const Flag *flag)
{
    const Option *option = flag->option;
    Setting *owner =
        option->section ? flag_config_container(config, item, option->section, SETTING_OBJECT, NULL)
                        : item;
    if (option->role == ROLE_OUTPUT) {
        add_output(config, owner, flag);
    } else if (option->role == ROLE_REPORT) {
        flag_config_text(config, flag_config_container(config, root, "report", SETTING_ARRAY, NULL),
                         NULL, flag->value, option->entry.name);
    } else if (option->role == ROLE_KEY && option->takes_list &&
               strpbrk(flag->value, ",0123456789")) {
        add_list(config, owner, flag);
    } else if (option->role == ROLE_KEY) {
        flag_config_text(config, owner, option->key, flag->value, option->entry.name);
    }
}

// One file, or a list of several.
static void add_source(FlagConfig *config, Setting *item, Words files)
{
    Setting list = {.kind = SETTING_ARRAY, .key = "source", .flag = "IMAGE"};
    Setting *owner = files.count > 1 ? add(config, item, list) : item;
    for (int i = 0; i < files.count; i++) {
        flag_config_text(config, owner, files.count > 1 ? NULL : "source", files.items[i], "IMAGE");
    }
}

static const Option *find_by_role(const Arguments *arguments, Role role)
{
    for (int i = 0; i < arguments->flag_count; i++) {
        if (arguments->flags[i].option->role == role) {
            return arguments->flags[i].option;
        }
    }
    return NULL;
}

Setting *flag_config_begin(FlagConfig *config, Run *run, const char *list, const char *default_name,
                           Error *error)
{
    const Arguments *arguments = &run->arguments;
    *config = (FlagConfig){.arguments = arguments, .arena = &run->bake.arena, .error = error};
    config->root = add(config, NULL, (Setting){.kind = SETTING_OBJECT});
    Setting *item = flag_config_container(config, config->root, list, SETTING_OBJECT, NULL);
    if (!flag_value(arguments, "--name")) {
        flag_config_text(config, item, "name", default_name, NULL);
    }
    for (int i = 0; i < arguments->flag_count; i++) {
        add_flag(config, config->root, item, &arguments->flags[i]);
    }
    return item;
}

bool flag_config_finish(const FlagConfig *config, Run *run)
{
    if (config->failed ||
        !config_read(config->root, config->arena, &run->bake.config, config->error)) {
        return false;
    }
    const Option *for_images = find_by_role(config->arguments, ROLE_IMAGE_KEY);
    const Option *for_code = find_by_role(config->arguments, ROLE_CODE_KEY);
    if (for_images && !config->has_image) {
        return FAIL_INPUT(config->error, "%s is for images, and no output is one; remove it",
                          for_images->entry.name);
    }
    return !for_code || config->has_code ||
           FAIL_INPUT(config->error, "%s is for code, and no output is code; remove it",
                      for_code->entry.name);
}

bool config_from_flags(Run *run, const char *list, const char *default_name, Error *error)
{
    const Arguments *arguments = &run->arguments;
    if (!find_by_role(arguments, ROLE_OUTPUT) && !find_by_role(arguments, ROLE_REPORT)) {
        return FAIL_INPUT(error, "no output is named; write, for example, splitsum %s %s",
                          arguments->command->entry.name, arguments->command->example);
    }
    FlagConfig config;
    Setting *item = flag_config_begin(&config, run, list, default_name, error);
    add_source(&config, item, arguments->operands);
    return flag_config_finish(&config, run);
}
