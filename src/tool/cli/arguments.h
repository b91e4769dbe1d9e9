// Parses a command line into its command, operands and flags.
#pragma once

#include "support/base/arena.h"
#include "tool/cli/options.h"
#include "tool/config/setting.h"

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
    bool operands_follow_output; // The first one came after a -o.
    Flag *flags;
    int flag_count;
    bool wants_json; // Set even if parsing failed, so that the error can be JSON.
} Arguments;

// `words` excludes the program's name. After a failure, `arguments` holds what was parsed so far.
bool arguments_parse(Words words, Arena *arena, Arguments *arguments, Error *error);

const char *flag_value(const Arguments *arguments, const char *name); // NULL if it is not given.
bool flag_values(const Arguments *arguments, const char *name, Arena *arena, Words *values,
                 Error *error);

// Wraps a flag as a Setting, for the readers in config/values.h. NULL if the flag is not given.
const Setting *flag_setting(const Arguments *arguments, const char *name, Setting *storage);
