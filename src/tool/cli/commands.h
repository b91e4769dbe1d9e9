// The program's commands, each in a *_command.c file. They print nothing: main prints their result.
#pragma once

#include "tool/cli/arguments.h"
#include "tool/pipeline/bake.h"

typedef struct {
    Arguments arguments;
    Bake bake; // Every command's memory, notes and outputs.

    // The result. With --json, `json` has an object open in it.
    Buffer out;
    JsonWriter *json;
    bool is_silent; // Set by --quiet, and once the result has been printed.
} Run;

enum {
    MAX_OPTION_GROUPS = 8
};

typedef struct Command {
    Entry entry;
    const char *usage;
    const char *example;
    const Catalog *option_groups[MAX_OPTION_GROUPS]; // Of Option rows, in the order of the help.
    int min_operands, max_operands;
    bool (*run)(Run *run, Error *error);
} Command;

extern const Command BAKE_COMMAND;
extern const Command LUT_COMMAND;
extern const Command FIT_COMMAND;
extern const Command ENV_COMMAND;
extern const Command COMPARE_COMMAND;
extern const Command INSPECT_COMMAND;
extern const Command LIST_COMMAND;

// The commands in the order of the help. NULL past the last.
const Command *command_at(size_t index);

// The command with this name, or NULL and an error that lists them all.
const Command *command_require(const char *name, Error *error);

// A command's options, ending with the common ones; NULL past the last. A NULL command has only the
// common ones.
const Option *command_option_at(const Command *command, size_t index);

// NULL if the command has no such option.
const Option *command_find_option(const Command *command, const char *name);

// Runs run->bake.config and writes its summary, even if a check failed on the way.
bool bake_and_summarise(Run *run, Error *error);

// The help of one command, or of the whole program for NULL.
void help_write(const Command *command, Buffer *out);
