// The program's commands. They print nothing themselves: main does, when they return.
#pragma once

#include "cli/arguments.h"
#include "pipeline/bake.h"

typedef struct {
    Arguments arguments;
    Bake bake; // Every command's memory, notes and outputs.

    // The result. With --json, `json` has an object open in it.
    Buffer out;
    JsonWriter *json;
    bool is_silent; // By --quiet, or since the result has been printed.
} Run;

typedef struct Command {
    Entry entry;
    unsigned bit; // In a CommandSet.
    const char *usage;
    const char *example;
    int min_operands, max_operands;
    bool (*run)(Run *run, Error *error);
} Command;

extern const Catalog COMMANDS;

bool run_bake(Run *run, Error *error);
bool run_lut(Run *run, Error *error);
bool run_env(Run *run, Error *error);
bool run_compare(Run *run, Error *error);
bool run_inspect(Run *run, Error *error);
bool run_list(Run *run, Error *error);

void help_write(const Command *command, Buffer *out); // NULL: of the whole program.
