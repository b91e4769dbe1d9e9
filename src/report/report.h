// What a run found, as one HTML file that needs no network, or as a picture of the error maps.
#pragma once

#include "compare/comparison.h"
#include "compare/convergence.h"
#include "environment/environment.h"

typedef struct {
    const char *name; // Users' text.
    const Fit *fit;
} ReportFit;

typedef struct {
    const char *name; // Users' text.
    const Environment *environment;
} ReportEnvironment;

// Any part may be absent.
typedef struct {
    const Comparison *comparisons; // Each shows its own fits.
    int comparison_count;
    const ReportFit *fits; // Those that are in no comparison.
    int fit_count;
    const Convergence *convergence;
    const ReportEnvironment *environments;
    int environment_count;
} Report;

// Each appends a whole file.
bool report_write_html(const Report *report, const Compute *compute, Buffer *html, Error *error);
bool report_write_maps(const Report *report, Buffer *png, Error *error); // Needs a comparison.
