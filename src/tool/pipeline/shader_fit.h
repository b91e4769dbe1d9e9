// Reads the user's shader as a fit's model, and writes it back with the fitted constants.
#pragma once

#include "tool/config/shader_config.h"
#include "tool/pipeline/bake.h"

// Declares the shader as an input, and returns its path from the current folder, or NULL.
const char *shader_add_input(Bake *bake, const ShaderConfig *shader, Error *error);

// Declares the files that it includes as inputs too.
bool shader_add_includes(Bake *bake, const ShaderFunction *function, Error *error);

// Declares the shader as an input, and sets spec->model. The spec has its target and says whether
// the coefficients are fitted.
bool shader_fit_read(Bake *bake, const ShaderConfig *shader, FitSpec *spec, Error *error);

// The same, and declares the tuned shader in the output folder.
bool shader_fit_plan(Bake *bake, ShaderConfig *shader, FitSpec *spec, Error *error);

// Fills shader->tuned_file, if there is one.
bool shader_fit_write(Bake *bake, const ShaderConfig *shader, const Fit *fit, Error *error);
