#include <stdio.h>

#include "tool/cli/commands.h"

static void write_options(const Command *command, Buffer *out)
{
    buffer_print(out, "\nOptions:\n");
    for (size_t i = 0; command_option_at(command, i); i++) {
        const Option *option = command_option_at(command, i);
        char usage[64];
        snprintf(usage, sizeof usage, "%s %s", option->entry.name,
                 option->value ? option->value : "");
        buffer_printf(out, "  %-23s %s\n", usage, option->entry.summary);
    }
}

void help_write(const Command *command, Buffer *out)
{
    if (command) {
        const char *name = command->entry.name;
        buffer_printf(out, "splitsum %s: %s\n\nUsage:\n  splitsum %s %s\n", name,
                      command->entry.summary, name, command->usage);
        write_options(command, out);
        buffer_printf(out, "\nExample:\n  splitsum %s %s\n", name, command->example);
        return;
    }
    buffer_print(
        out, "splitsum bakes the tables, fits and cubemaps of image-based lighting.\n\nUsage:\n");
    for (size_t i = 0; command_at(i); i++) {
        const Command *each = command_at(i);
        buffer_printf(out, "  splitsum %s %s\n      %s\n", each->entry.name, each->usage,
                      each->entry.summary);
    }
    write_options(NULL, out);
    buffer_print(
        out, "\nExit status: 0 done, 1 a check or an error limit failed, 2 bad usage or input,\n"
             "3 the system failed. See \"splitsum COMMAND --help\" for a command's own options.\n");
}
