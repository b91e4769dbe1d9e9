// Turns a command's flags into a config, so that flags get every check that a config file gets.
#pragma once

#include "tool/cli/commands.h"

// Fills run->bake.config with one item in `list`, such as "luts". Each flag acts by its option's
// Role, and an operand becomes the item's "source".
bool config_from_flags(Run *run, const char *list, const char *default_name, Error *error);

// The same in steps, for a command that adds settings of its own.
typedef struct {
    const Arguments *arguments;
    Arena *arena;
    Error *error;
    Setting *root;
    bool failed; // Once it is set, adding does nothing, so callers check it once at the end.
    bool has_image, has_code;
} FlagConfig;

// Returns the item. Operands are left to the caller.
Setting *flag_config_begin(FlagConfig *config, Run *run, const char *list, const char *default_name,
                           Error *error);
void flag_config_text(FlagConfig *config, Setting *parent, const char *key, const char *text,
                      const char *flag);

// The object or list under this key, which is made if it is not there yet.
Setting *flag_config_container(FlagConfig *config, Setting *parent, const char *key,
                               SettingKind kind, const char *flag);
bool flag_config_finish(const FlagConfig *config, Run *run);
