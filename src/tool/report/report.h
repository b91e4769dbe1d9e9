// Writes a run's results as one self-contained HTML file, or as a PNG of the error maps.
#pragma once

#include "core/environment/environment.h"
#include "tool/compare/comparison.h"
#include "tool/compare/convergence.h"

typedef struct {
    const char *name; // From the user, so escape it.
    const Fit *fit;
} ReportFit;

typedef struct {
    const char *name; // From the user, so escape it.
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
