// The flags that say how to take a function in the user's shader.
#pragma once

#include "tool/cli/arguments.h"
#include "tool/config/shader_config.h"

extern const Catalog SHADER_OPTIONS;

// Only --input.
bool shader_flags_read_inputs(const Arguments *arguments, Arena *arena, ShaderChoice *choice,
                              Error *error);

// Fills in all but the path and the function.
bool shader_flags_read(const Arguments *arguments, Arena *arena, ShaderConfig *shader,
                       Error *error);
