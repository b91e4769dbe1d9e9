// A command line, taken apart.
#pragma once

#include "base/arena.h"
#include "cli/options.h"
#include "config/setting.h"

struct Command;

typedef struct {
    const Option *option;
    const char *value; // "true" for a switch.
} Flag;

typedef struct {
    const char **items;
    int count;
} Words;

typedef struct {
    const struct Command *command; // NULL if none is named.
    Words operands;
    Flag *flags;
    int flag_count;
    bool wants_json; // Known also where parsing failed.
} Arguments;

// `words` is without the program's name. What was understood before a failure is kept.
bool arguments_parse(Words words, Arena *arena, Arguments *arguments, Error *error);

const char *flag_value(const Arguments *arguments, const char *name); // NULL if it is not given.
bool flag_values(const Arguments *arguments, const char *name, Arena *arena, Words *values,
                 Error *error);

// For the config's readers of values. NULL if the flag is not given.
const Setting *flag_setting(const Arguments *arguments, const char *name, Setting *storage);
