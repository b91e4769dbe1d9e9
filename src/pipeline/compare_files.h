// A table file against fits, another table file, and the true integral.
#pragma once

#include "pipeline/bake.h"

typedef struct {
    const char *path;
    const char *other_path;     // Optional.
    const Preset *preset;       // How to read `path`. Optional,
    const Preset *other_preset; // as is this.
    const char *const *fits;    // Names of built-in models, or of the config's fits.
    int fit_count;
    const char *config_path; // Optional.
    bool refits_published;
    double max_error; // 0 for no limit.
    const char *const *reports;
    int report_count;
} CompareRequest;

// The bake lends its options, and gets the comparison and the reports, to be delivered.
bool compare_files(const CompareRequest *request, Bake *bake, Error *error);
