#include "cli/arguments.h"

#include <stdio.h>
#include <string.h>

#include "cli/commands.h"

typedef struct {
    const char *alias, *name;
} Alias;

static const Alias ALIASES[] = {{"-h", "--help"}, {"-q", "--quiet"}, {"--output", "-o"}};

enum {
    MAX_OPTIONS = 64
};

static void refuse_misplaced(const Arguments *arguments, const Option *option, Error *error)
{
    const Command *owner = catalog_row(&COMMANDS, 0);
    while (!(owner->bit & option->commands)) {
        owner++;
    }
    error_set(error, STATUS_BAD_INPUT, "%s is an option of %s; %s", option->entry.name,
              owner->entry.name,
              !arguments->command                  ? "name the command first"
              : arguments->command->bit == IN_BAKE ? "with bake, set it in the config"
                                                   : "remove it");
}

// Before the command is known, only the options that all commands share are.
static const Option *find_option(const Arguments *arguments, const char *name, Error *error)
{
    for (size_t i = 0; i < COUNT_OF(ALIASES); i++) {
        name = strcmp(name, ALIASES[i].alias) == 0 ? ALIASES[i].name : name;
    }
    unsigned needed = arguments->command ? arguments->command->bit : EVERYWHERE;
    Entry entries[MAX_OPTIONS];
    const Option *options[MAX_OPTIONS];
    Catalog offered = {"option", entries, 0, sizeof entries[0]};
    for (size_t i = 0; i < OPTIONS.count && offered.count < MAX_OPTIONS; i++) {
        const Option *option = catalog_row(&OPTIONS, i);
        if ((option->commands & needed) == needed) {
            options[offered.count] = option;
            entries[offered.count++] = option->entry;
        }
    }
    const Option *elsewhere = catalog_find(&OPTIONS, name);
    if (elsewhere && !catalog_find(&offered, name)) {
        refuse_misplaced(arguments, elsewhere, error);
        return NULL;
    }
    const Entry *found = catalog_require(&offered, name, error);
    return found ? options[found - entries] : NULL;
}

// A negative number is a value.
static bool is_option(const char *word)
{
    return word[0] == '-' && word[1] && !strchr("0123456789.", word[1]);
}

// Takes "--name", "--name=value" or "--name value", and moves `index` past what it used.
static bool parse_flag(Words words, int *index, Arguments *arguments, Error *error)
{
    const char *word = words.items[(*index)++];
    int name_length = (int)strcspn(word, "=");
    char name[96];
    snprintf(name, sizeof name, "%.*s", name_length, word);
    const Option *option = find_option(arguments, name, error);
    if (!option) {
        return false;
    }
    if (!option->repeats && (option->value || option->role != ROLE_NONE) &&
        flag_value(arguments, option->entry.name)) {
        return FAIL_INPUT(error, "%s is given twice; keep one", name);
    }

    const char *value = word[name_length] ? word + name_length + 1 : NULL;
    if (value && !option->value && option->role == ROLE_NONE) {
        return FAIL_INPUT(error, "%s takes no value; write it alone", name);
    }
    if (!value && option->value && *index < words.count && !is_option(words.items[*index])) {
        value = words.items[(*index)++];
    }
    if (option->value && (!value || !*value)) {
        return FAIL_INPUT(error, "%s has no value; write %s %s", name, name, option->value);
    }
    arguments->flags[arguments->flag_count++] = (Flag){option, value ? value : "true"};
    return true;
}

static bool parse_operand(const char *word, Arguments *arguments, Error *error)
{
    const Command *command = arguments->command;
    if (!command && strcmp(word, "help") == 0) {
        arguments->flags[arguments->flag_count++] =
            (Flag){catalog_find(&OPTIONS, "--help"), "true"};
        return true;
    }
    if (!command) {
        arguments->command = catalog_require(&COMMANDS, word, error);
        return arguments->command != NULL;
    }
    // One -o may be followed by several files.
    if (arguments->operands.count == command->max_operands && (command->bit & (IN_LUT | IN_ENV)) &&
        flag_value(arguments, "-o")) {
        arguments->flags[arguments->flag_count++] =
            (Flag){find_option(arguments, "-o", error), word};
        return true;
    }
    if (arguments->operands.count == command->max_operands) {
        return FAIL_INPUT(error, "\"%s\" is one word too many; write splitsum %s %s", word,
                          command->entry.name, command->usage);
    }
    arguments->operands.items[arguments->operands.count++] = word;
    return true;
}

bool arguments_parse(Words words, Arena *arena, Arguments *arguments, Error *error)
{
    *arguments = (Arguments){0};
    arguments->operands.items =
        arena_alloc(arena, (size_t)words.count, sizeof(const char *), error);
    arguments->flags = arena_alloc(arena, (size_t)words.count, sizeof(Flag), error);
    bool ok = arguments->operands.items && arguments->flags;
    bool only_operands = false;
    for (int i = 0; ok && i < words.count;) {
        const char *word = words.items[i];
        if (!only_operands && strcmp(word, "--") == 0) {
            only_operands = true;
            i++;
        } else if (!only_operands && is_option(word)) {
            ok = parse_flag(words, &i, arguments, error);
        } else {
            ok = parse_operand(words.items[i++], arguments, error);
        }
    }
    for (int i = 0; !ok && i < words.count; i++) {
        arguments->wants_json |= strcmp(words.items[i], "--json") == 0;
    }
    arguments->wants_json |= flag_value(arguments, "--json") != NULL;
    return ok;
}

const char *flag_value(const Arguments *arguments, const char *name)
{
    for (int i = 0; i < arguments->flag_count; i++) {
        if (strcmp(arguments->flags[i].option->entry.name, name) == 0) {
            return arguments->flags[i].value;
        }
    }
    return NULL;
}

bool flag_values(const Arguments *arguments, const char *name, Arena *arena, Words *values,
                 Error *error)
{
    *values =
        (Words){arena_alloc(arena, (size_t)arguments->flag_count, sizeof(const char *), error), 0};
    for (int i = 0; values->items && i < arguments->flag_count; i++) {
        if (strcmp(arguments->flags[i].option->entry.name, name) == 0) {
            values->items[values->count++] = arguments->flags[i].value;
        }
    }
    return values->items != NULL;
}

const Setting *flag_setting(const Arguments *arguments, const char *name, Setting *storage)
{
    *storage = (Setting){.kind = SETTING_STRING, .text = flag_value(arguments, name), .flag = name};
    return storage->text ? storage : NULL;
}
