// How a file was made, stored inside it as one line of JSON under the config's keys.
#pragma once

#include "tool/config/config.h"
#include "tool/inspect/lut_recipe.h"

// `layout` has the file's own row order.
void recipe_write_lut(const Layout *layout, const Method *method, const EncodeOptions *image,
                      Buffer *out);

// `contents` is "specular", "irradiance", "skybox" or "atlas".
void recipe_write_environment(const EnvironmentConfig *environment, const Output *output,
                              const char *contents, Buffer *out);

// The encoding that a recipe of either kind states, or NULL.
const Encoding *recipe_encoding(const char *recipe);

// Passes over keys that it does not know, so that a later release may add some. The result
// may point into the arena.
bool recipe_read_lut(const char *recipe, Arena *arena, LutRecipe *parsed, Error *error);
