// Compares a table file with fits, another table file, and the true integral.
#pragma once

#include "tool/config/shader_config.h"
#include "tool/pipeline/bake.h"

typedef struct {
    const char *path;
    const char *other_path;     // Optional.
    const Preset *preset;       // Optional: the convention of `path`.
    const Preset *other_preset; // Optional: the convention of `other_path`.
    const char *const *fits;    // Built-in models, the config's fits, or FILE[:FUNCTION].
    int fit_count;
    const char *config_path; // Optional.
    ShaderConfig shader;     // How to take a shader among the fits. It has no path.
    bool refits_published;   // And shaders.
    double max_error;        // 0 for no limit.
    const char *const *reports;
    int report_count;
} CompareRequest;

// Uses bake->options. Leaves the result in bake->comparisons, and the reports in bake->files.
bool compare_files(const CompareRequest *request, Bake *bake, Error *error);
