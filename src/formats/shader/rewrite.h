// Writes a shader back with new values for its constants.
#pragma once

#include "formats/shader/shader.h"

// `file` is the shader as it is stored. Every byte but those of the changed numbers stays, whatever
// the encoding and the line ends. `values` has one for each of the function's constants.
bool shader_rewrite(Bytes file, const ShaderFunction *function, const float *values, Buffer *out,
                    Error *error);
