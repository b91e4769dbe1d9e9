// The readers of a config's parts.
#pragma once

#include "config/config.h"
#include "config/values.h"

// The config's LUTs have been read.
bool fit_config_read(const Setting *item, const Config *config, Arena *arena, FitConfig *fit,
                     Error *error);

bool environment_config_read(const Setting *item, Arena *arena, EnvironmentConfig *environment,
                             Error *error);

// What may stand in one list of outputs.
typedef struct {
    const Keys *keys; // Of an output that is written as an object.
    CodeKind code;    // 0: no code.
    bool takes_images;
} OutputRules;

// Leaves an image's type and encoding NULL unless they are named, and does not check them.
bool outputs_read(const Setting *owner, const OutputRules *rules, Arena *arena, Outputs *outputs,
                  Error *error);

// The keys that say what a table holds, over what `layout` held before.
bool layout_read(const Setting *item, Layout *layout, Error *error);
bool method_read(const Setting *item, Method *method, Error *error);

// Puts the output's place and path before the error's message.
static inline bool fail_output(const Output *output, Error *error)
{
    error_prefix(error, "%s", output->path);
    return FAIL_LOCATED(output->setting, error);
}
