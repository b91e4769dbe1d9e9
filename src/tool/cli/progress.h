// A progress bar on a terminal's stderr, once the work has lasted a second.
#pragma once

#include "support/compute/compute.h"

typedef struct {
    double next_draw; // In process_seconds.
    bool is_shown;
} ProgressBar;

// Does nothing unless stderr is a terminal.
void progress_attach(ProgressBar *bar, Compute *compute);
void progress_clear(ProgressBar *bar);
