// A fit as a function, with its target, convention, error and cost in a comment above it.
#pragma once

#include "core/fit/fit.h"
#include "formats/emit/language.h"

// Refuses at once what emit_fit would: a .brdf file is only for gaussian_specular_norm.
bool fit_code_check(const Target *target, const Language *language, Error *error);

// Appends a whole file. The function is called `name`, as far as the language allows.
bool emit_fit(const Fit *fit, const char *name, const Language *language, Buffer *out,
              Error *error);
