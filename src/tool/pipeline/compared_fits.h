// The fits that `compare --fit` names: the config's, built-in models, and functions in shaders.
#pragma once

#include "tool/pipeline/compare_files.h"

// Reads the config, checks the names, and declares the tuned shader, which it returns in
// `tuned_file`.
bool compared_fits_plan(const CompareRequest *request, Bake *bake, OutputFile **tuned_file,
                        Error *error);

// `table` is what the fit is compared with, and its target unless the config has another.
bool compared_fit_run(const CompareRequest *request, const char *name, const Table *table,
                      OutputFile *tuned_file, Bake *bake, Fit *fit, Error *error);
