#include "support/compute/compute.h"

#include "support/os/processor.h"

typedef struct {
    const Compute *compute;
    const char *activity;
    int count;
    Task *task;
    void *context;
    Counter next;
} Queue;

Compute compute_default(void)
{
    return (Compute){.threads = min_int(processor_core_count(), MAX_THREADS), .isa = isa_best()};
}

Compute compute_without_progress(const Compute *compute)
{
    Compute quiet = *compute;
    quiet.on_progress = NULL;
    return quiet;
}

bool compute_is_cancelled(const Compute *compute)
{
    return compute->is_cancelled && compute->is_cancelled(compute->progress_context);
}

bool compute_check(const Compute *compute, Error *error)
{
    return !compute_is_cancelled(compute) || FAIL_SYSTEM(error, "the work was cancelled");
}

static void drain(void *context, int thread)
{
    Queue *queue = context;
    const Compute *compute = queue->compute;
    bool reports = thread == 0 && queue->activity && compute->on_progress;
    for (int item; (item = counter_take(&queue->next)) < queue->count;) {
        if (reports) {
            compute->on_progress(compute->progress_context, queue->activity,
                                 (double)item / queue->count);
        }
        // After a cancellation thread 0 empties the queue, and that stops the others too.
        if (thread != 0 || !compute_is_cancelled(compute)) {
            queue->task(queue->context, item, thread);
        }
    }
}

void parallel_for(const Compute *compute, const char *activity, int count, Task *task,
                  void *context)
{
    Queue queue = {compute, activity, count, task, context, {0}};
    threads_run(min_int(compute->threads, count), drain, &queue);
}
