#include "os/threads.h"

#include <pthread.h>

#include "os/locale.h"

typedef struct {
    pthread_t handle;
    ThreadWork *work;
    void *context;
    int index;
} Thread;

static void *thread_main(void *argument)
{
    const Thread *thread = argument;
    LocaleScope locale;
    if (locale_enter_plain(&locale)) {
        thread->work(thread->context, thread->index);
        locale_leave(&locale);
    }
    return NULL;
}

void threads_run(int count, ThreadWork *work, void *context)
{
    Thread threads[MAX_THREADS];
    int started = 1;
    for (; started < min_int(count, MAX_THREADS); started++) {
        Thread *thread = &threads[started];
        *thread = (Thread){.work = work, .context = context, .index = started};
        if (pthread_create(&thread->handle, NULL, thread_main, thread) != 0) {
            break;
        }
    }
    work(context, 0);
    for (int i = 1; i < started; i++) {
        pthread_join(threads[i].handle, NULL);
    }
}
