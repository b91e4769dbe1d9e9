// bake, lut and env. The last two turn their flags into a config, and so share its every check.
#include <string.h>

#include "cli/commands.h"
#include "cli/summary.h"

typedef struct {
    const Arguments *arguments;
    Arena *arena;
    Error *error;
    bool failed; // After which nothing more is added.
    bool has_image;
} Builder;

static Setting *add(Builder *builder, Setting *parent, Setting child)
{
    Setting *added =
        builder->failed ? NULL : setting_add(parent, child, builder->arena, builder->error);
    builder->failed = !added;
    return added;
}

static void add_text(Builder *builder, Setting *parent, const char *key, const char *text,
                     const char *flag)
{
    add(builder, parent, (Setting){.kind = SETTING_STRING, .key = key, .text = text, .flag = flag});
}

// The object or list under this key, which is made if it is not there yet.
static Setting *container(Builder *builder, Setting *parent, const char *key, SettingKind kind)
{
    Setting *child = parent ? parent->first : NULL;
    while (child && strcmp(child->key, key) != 0) {
        child = child->next;
    }
    return child ? child : add(builder, parent, (Setting){.kind = kind, .key = key});
}

static void add_list(Builder *builder, Setting *parent, const Flag *flag)
{
    const char *name = flag->option->entry.name;
    Setting *list = add(builder, parent,
                        (Setting){.kind = SETTING_ARRAY, .key = flag->option->key, .flag = name});
    for (const char *rest = flag->value; *rest;) {
        size_t length = strcspn(rest, ",");
        const char *text = arena_copy(builder->arena, rest, length, builder->error);
        builder->failed |= !text;
        add_text(builder, list, NULL, text, name);
        rest += length + (rest[length] == ',');
    }
}

static void add_output(Builder *builder, Setting *owner, const Flag *flag)
{
    const char *name = flag->option->entry.name;
    Setting *outputs = container(builder, owner, "outputs", SETTING_ARRAY);
    Setting *output = add(builder, outputs, (Setting){.kind = SETTING_OBJECT, .flag = name});
    add_text(builder, output, "file", flag->value, name);

    bool is_environment_code =
        builder->arguments->command->bit == IN_ENV && language_find(flag->value);
    bool is_image = format_find(flag->value) && !is_environment_code;
    builder->has_image |= is_image;
    for (int i = 0; is_image && i < builder->arguments->flag_count; i++) {
        const Flag *other = &builder->arguments->flags[i];
        if (other->option->role == ROLE_IMAGE_KEY) {
            add_text(builder, output, other->option->key, other->value, other->option->entry.name);
        }
    }
}

static void add_flag(Builder *builder, Setting *root, Setting *item, const Flag *flag)
{
    const Option *option = flag->option;
    Setting *owner =
        option->section ? container(builder, item, option->section, SETTING_OBJECT) : item;
    if (option->role == ROLE_OUTPUT) {
        add_output(builder, owner, flag);
    } else if (option->role == ROLE_REPORT) {
        add_text(builder, container(builder, root, "report", SETTING_ARRAY), NULL, flag->value,
                 option->entry.name);
    } else if (option->role == ROLE_KEY && option->takes_list &&
               strpbrk(flag->value, ",0123456789")) {
        add_list(builder, owner, flag);
    } else if (option->role == ROLE_KEY) {
        add_text(builder, owner, option->key, flag->value, option->entry.name);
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

// A config of one item in the list `section`. An operand is the item's source.
static bool config_from_flags(Run *run, const char *section, const char *default_name, Error *error)
{
    const Arguments *arguments = &run->arguments;
    if (!find_by_role(arguments, ROLE_OUTPUT) && !find_by_role(arguments, ROLE_REPORT)) {
        return FAIL_INPUT(error, "no output is named; write, for example, splitsum %s %s",
                          arguments->command->entry.name, arguments->command->example);
    }
    Builder builder = {.arguments = arguments, .arena = &run->bake.arena, .error = error};
    Setting *root = add(&builder, NULL, (Setting){.kind = SETTING_OBJECT});
    Setting *item = container(&builder, root, section, SETTING_OBJECT);
    if (!flag_value(arguments, "--name")) {
        add_text(&builder, item, "name", default_name, NULL);
    }
    if (arguments->operands.count > 0) {
        add_text(&builder, item, "source", arguments->operands.items[0], "IMAGE");
    }
    for (int i = 0; i < arguments->flag_count; i++) {
        add_flag(&builder, root, item, &arguments->flags[i]);
    }
    if (builder.failed || !config_read(root, &run->bake.arena, &run->bake.config, error)) {
        return false;
    }
    const Option *for_images = find_by_role(arguments, ROLE_IMAGE_KEY);
    return !for_images || builder.has_image ||
           FAIL_INPUT(error, "%s is for images, and no output is one; remove it",
                      for_images->entry.name);
}

// What was found before a check failed is shown too.
static bool bake_and_summarise(Run *run, Error *error)
{
    bool ok = bake_run(&run->bake, error);
    if (run->json) {
        summary_write_json(&run->bake, run->json);
    } else {
        summary_write_text(&run->bake, &run->out);
    }
    return ok;
}

bool run_bake(Run *run, Error *error)
{
    run->bake.options.output_dir = flag_value(&run->arguments, "-o");
    return bake_load(&run->bake, run->arguments.operands.items[0], error) &&
           bake_and_summarise(run, error);
}

bool run_lut(Run *run, Error *error)
{
    return config_from_flags(run, "luts", "dfg", error) && bake_and_summarise(run, error);
}

bool run_env(Run *run, Error *error)
{
    return config_from_flags(run, "environments", "sky", error) && bake_and_summarise(run, error);
}
