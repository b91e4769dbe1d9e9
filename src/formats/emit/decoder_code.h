// Shader code that undoes a texture's encoding.
#pragma once

#include "formats/emit/code.h"
#include "formats/image/encoding.h"

// Adds vec4 name_decode(vec4 stored), for an encoding other than linear.
void print_decoder(Code *code, EncodingId encoding);
