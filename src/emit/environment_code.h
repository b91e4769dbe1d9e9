// What a shader needs beside an environment's cubemaps.
#pragma once

#include "base/buffer.h"
#include "emit/language.h"
#include "environment/harmonics.h"
#include "environment/mip_chain.h"

// Each appends a whole file, in a language that holds CODE_ENVIRONMENT.

// name_irradiance(normal): the nine coefficients and their evaluator.
bool emit_harmonics(const Harmonics *harmonics, const char *name, const Language *language,
                    Buffer *out, Error *error);

// name_mip(roughness): the level to read.
bool emit_mip_mapping(const MipChain *chain, const char *name, const Language *language,
                      Buffer *out, Error *error);
