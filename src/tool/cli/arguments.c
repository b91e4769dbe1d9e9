#include "tool/cli/arguments.h"

#include <stdio.h>
#include <string.h>

#include "support/os/file_reading.h"
#include "support/os/path.h"
#include "tool/cli/commands.h"

typedef struct {
    const char *alias, *name;
} Alias;

static const Alias ALIASES[] = {{"-h", "--help"}, {"-q", "--quiet"}, {"--output", "-o"}};

enum {
    MAX_LISTED_OPTIONS = 64 // In the message about an unknown one.
};

// Explains why `command` does not take the option: it is another command's, or it is unknown.
static void refuse_option(const Command *command, const char *name, Error *error)
{
    for (size_t i = 0; command_at(i); i++) {
        const Option *option = command_find_option(command_at(i), name);
        if (option) {
            error_set(error, STATUS_BAD_INPUT, "%s is an option of %s; %s", option->entry.name,
                      command_at(i)->entry.name,
                      !command                   ? "name the command first"
                      : command == &BAKE_COMMAND ? "with bake, set it in the config"
                                                 : "remove it");
            return;
        }
    }
    Entry entries[MAX_LISTED_OPTIONS] = {0};
    Catalog offered = {"option", entries, 0, sizeof entries[0]};
    for (; offered.count < COUNT_OF(entries) && command_option_at(command, offered.count);
         offered.count++) {
        entries[offered.count] = command_option_at(command, offered.count)->entry;
    }
    catalog_require(&offered, name, error);
}

// Until a command is named, only the common options are accepted.
static const Option *require_option(const Command *command, const char *name, Error *error)
{
    for (size_t i = 0; i < COUNT_OF(ALIASES); i++) {
        name = strcmp(name, ALIASES[i].alias) == 0 ? ALIASES[i].name : name;
    }
    const Option *option = command_find_option(command, name);
    if (!option) {
        refuse_option(command, name, error);
    }
    return option;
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
    const Option *option = require_option(arguments->command, name, error);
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

// In "-o sky.ktx2 *.hdr", every match is an input, and none may be overwritten.
static bool continues_operands(const Arguments *arguments, const char *word)
{
    const char *kind =
        arguments->operands_follow_output ? path_extension(arguments->operands.items[0]) : NULL;
    const char *own = path_extension(word);
    return kind && own && names_match(kind, own) && file_exists(word);
}

static bool parse_operand(const char *word, Arguments *arguments, Error *error)
{
    const Command *command = arguments->command;
    if (!command && strcmp(word, "help") == 0) {
        arguments->flags[arguments->flag_count++] =
            (Flag){catalog_find(&COMMON_OPTIONS, "--help"), "true"};
        return true;
    }
    if (!command) {
        arguments->command = command_require(word, error);
        return arguments->command != NULL;
    }
    // One -o may be followed by several files.
    const Option *output = command_find_option(command, "-o");
    bool follows_output = output && output->repeats && flag_value(arguments, "-o");
    if (follows_output && arguments->operands.count >= min_int(1, command->max_operands) &&
        !continues_operands(arguments, word)) {
        arguments->flags[arguments->flag_count++] = (Flag){output, word};
        return true;
    }
    if (arguments->operands.count == command->max_operands) {
        return FAIL_INPUT(error, "\"%s\" is one word too many; write splitsum %s %s", word,
                          command->entry.name, command->usage);
    }
    arguments->operands_follow_output = follows_output;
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
