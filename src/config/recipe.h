// How a file was made, stored inside it as one line of JSON under the config's keys.
#pragma once

#include "config/config.h"
#include "inspect/claim.h"

// `layout` has the file's own row order.
void recipe_write_lut(const Layout *layout, const Method *method, const EncodeOptions *image,
                      Buffer *out);

// `contents` is "specular" or "irradiance".
void recipe_write_environment(const EnvironmentConfig *environment, const char *contents,
                              Buffer *out);

// Passes over keys that it does not know, so that a later release may add some.
bool recipe_read_lut(const char *recipe, Claim *claim, Error *error);
