// How work is run. Nothing here may change a result.
#pragma once

#include "compute/isa.h"
#include "os/threads.h"

typedef void ProgressListener(void *context, const char *activity, double fraction_done);

typedef struct {
    int threads; // 1 to MAX_THREADS.
    Isa isa;
    ProgressListener *on_progress; // Optional. Called on the caller's thread only.
    void *progress_context;
} Compute;

Compute compute_default(void); // All cores, and the widest instruction set.

// `thread` is below compute->threads: an index for scratch memory, which must not affect results.
typedef void Task(void *context, int item, int thread);

// Runs `task` once for each item in [0, count), in any order. `activity`, such as "integrating",
// labels the progress; NULL reports none.
void parallel_for(const Compute *compute, const char *activity, int count, Task *task,
                  void *context);
