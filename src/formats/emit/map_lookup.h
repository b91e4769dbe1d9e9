// Shader code that reads an environment from a flat map.
#pragma once

#include "core/environment/environment.h"
#include "formats/emit/code.h"
#include "formats/image/encoding.h"

bool map_has_lookup(const Projection *projection);

// Adds name_uv and name_radiance after name_mip, if the projection and the language have them.
void print_map_lookup(Code *code, const EnvironmentSettings *settings, EncodingId encoding);
