#include "tool/cli/commands.h"

static const Command *const COMMANDS[] = {
    &BAKE_COMMAND,    &LUT_COMMAND,     &FIT_COMMAND,  &ENV_COMMAND,
    &COMPARE_COMMAND, &INSPECT_COMMAND, &LIST_COMMAND,
};

const Command *command_at(size_t index)
{
    return index < COUNT_OF(COMMANDS) ? COMMANDS[index] : NULL;
}

const Command *command_require(const char *name, Error *error)
{
    Entry entries[COUNT_OF(COMMANDS)];
    for (size_t i = 0; i < COUNT_OF(entries); i++) {
        entries[i] = COMMANDS[i]->entry;
    }
    Catalog catalog = CATALOG_OF("command", entries);
    const Entry *found = catalog_require(&catalog, name, error);
    return found ? COMMANDS[found - entries] : NULL;
}

const Option *command_option_at(const Command *command, size_t index)
{
    for (int i = 0; command && i < MAX_OPTION_GROUPS && command->option_groups[i]; i++) {
        const Catalog *group = command->option_groups[i];
        if (index < group->count) {
            return catalog_row(group, index);
        }
        index -= group->count;
    }
    return index < COMMON_OPTIONS.count ? catalog_row(&COMMON_OPTIONS, index) : NULL;
}

const Option *command_find_option(const Command *command, const char *name)
{
    const Option *option = command_option_at(command, 0);
    for (size_t i = 1; option && !names_match(option->entry.name, name); i++) {
        option = command_option_at(command, i);
    }
    return option;
}
