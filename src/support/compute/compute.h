// How work is run. Nothing here may change a result.
#pragma once

#include "support/compute/isa.h"
#include "support/os/threads.h"

typedef void ProgressListener(void *context, const char *activity, double fraction_done);

typedef struct {
    int threads; // 1 to MAX_THREADS.
    Isa isa;
    ProgressListener *on_progress; // Optional. Called on the caller's thread only.
    void *progress_context;        // For both.
    // Optional. Asked often, on the caller's thread only. Once it is true, it must stay so.
    bool (*is_cancelled)(void *context);
} Compute;

Compute compute_default(void); // All cores, and the widest instruction set.

// For the many small steps of one activity, each of which would start a progress bar of its own.
Compute compute_without_progress(const Compute *compute);

// Cancelled work leaves its results incomplete. Check before relying on them, and in long loops.
bool compute_is_cancelled(const Compute *compute);
bool compute_check(const Compute *compute, Error *error); // Fails if it is cancelled.

// `thread` is below compute->threads: an index for scratch memory, which must not affect results.
typedef void Task(void *context, int item, int thread);

// Runs `task` once for each item in [0, count), in any order. `activity`, such as "integrating",
// labels the progress; NULL reports none. Once the work is cancelled, the rest are skipped.
void parallel_for(const Compute *compute, const char *activity, int count, Task *task,
                  void *context);
