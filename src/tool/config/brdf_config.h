// A table's key "brdf": the user's own BRDF, as an expression or as a function in a shader.
#pragma once

#include "core/integrate/own_brdf.h"
#include "core/table/convention.h"
#include "tool/config/shader_config.h"

typedef struct BrdfConfig {
    const Setting *setting;
    ShaderConfig shader; // Its path is NULL for an expression.
    OwnBrdf own;         // For a shader, the pipeline fills it in.
} BrdfConfig;

// Sets the convention's BRDF, after its channels are read. `*brdf` is NULL without the key.
bool brdf_config_read(const Setting *item, Arena *arena, Convention *convention, BrdfConfig **brdf,
                      Error *error);

// In place of method_read, for a table with that key.
bool brdf_method_read(const Setting *item, Method *method, Error *error);
