// The readers of a config's parts.
#pragma once

#include "tool/config/config.h"
#include "tool/config/values.h"

// Call it after the config's tables are read, since a fit may name one as its target.
bool fit_config_read(const Setting *item, const Config *config, Arena *arena, FitConfig *fit,
                     Error *error);

bool environment_config_read(const Setting *item, Arena *arena, EnvironmentConfig *environment,
                             Error *error);

// Reads the keys that choose the levels, for the environment's size and preset.
bool environment_levels_read(const Setting *item, EnvironmentConfig *environment, Error *error);

// Refuses a size or levels that the output's container cannot hold.
bool environment_levels_check(const EnvironmentConfig *environment, const Output *output,
                              Error *error);

// What one list of outputs accepts.
typedef struct {
    const Keys *keys; // The keys of an output that is written as an object.
    CodeKind code;    // The kind of code that it takes, or 0 for none.
    bool takes_images;
    bool takes_containers; // Those of `preset`, which may be NULL.
    bool is_skybox;        // Then it takes only those that hold one.
    const EnvironmentPreset *preset;
} OutputRules;

// Leaves an image's type and encoding NULL unless they are named, and does not check them.
bool outputs_read(const Setting *owner, const OutputRules *rules, Arena *arena, Outputs *outputs,
                  Error *error);

// Reads the keys that say what a table holds. An absent key keeps the value in `layout`.
bool layout_read(const Setting *item, Layout *layout, Error *error);
bool method_read(const Setting *item, Method *method, Error *error);

// Puts the output's place and path before the error's message.
static inline bool fail_output(const Output *output, Error *error)
{
    error_prefix(error, "%s", output->path);
    return FAIL_LOCATED(output->setting, error);
}
