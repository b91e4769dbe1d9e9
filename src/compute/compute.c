#include "compute/compute.h"

#include <stdatomic.h>

#include "os/processor.h"

typedef struct {
    const Compute *compute;
    const char *activity;
    int count;
    Task *task;
    void *context;
    atomic_int next;
} Queue;

Compute compute_default(void)
{
    return (Compute){.threads = min_int(processor_core_count(), MAX_THREADS), .isa = isa_best()};
}

static void drain(void *context, int thread)
{
    Queue *queue = context;
    const Compute *compute = queue->compute;
    bool reports = thread == 0 && queue->activity && compute->on_progress;
    for (int item = queue->next++; item < queue->count; item = queue->next++) {
        if (reports) {
            compute->on_progress(compute->progress_context, queue->activity,
                                 (double)item / queue->count);
        }
        queue->task(queue->context, item, thread);
    }
}

void parallel_for(const Compute *compute, const char *activity, int count, Task *task,
                  void *context)
{
    Queue queue = {compute, activity, count, task, context, 0};
    threads_run(min_int(compute->threads, count), drain, &queue);
}
