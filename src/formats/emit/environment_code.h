// What a shader needs beside an environment's cubemaps.
#pragma once

#include "core/environment/environment.h"
#include "formats/emit/language.h"
#include "formats/image/encoding.h"
#include "support/base/buffer.h"

// Each appends a whole file, in a language that holds CODE_ENVIRONMENT.

// name_irradiance(normal): the nine coefficients and their evaluator.
bool emit_harmonics(const Harmonics *harmonics, const char *name, const Language *language,
                    Buffer *out, Error *error);

// name_mip(roughness): the level to read. For a flat map, shaders also get name_uv and
// name_radiance, which undoes the encoding.
bool emit_mip_mapping(const EnvironmentSettings *settings, EncodingId encoding, const char *name,
                      const Language *language, Buffer *out, Error *error);
