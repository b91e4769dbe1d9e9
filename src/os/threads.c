#include "os/threads.h"

#include <pthread.h>
#include <sched.h>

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

// Linux tends to queue a new thread behind its parent for a tick, which is as long as a whole bake
// of a small table. Banning it from the parent's core for a moment moves it to another at once.
static void move_off_this_core(pthread_t thread)
{
#ifdef __GLIBC__
    cpu_set_t allowed;
    int core = sched_getcpu();
    if (core >= 0 && sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
        cpu_set_t others = allowed;
        CPU_CLR((size_t)core, &others);
        pthread_setaffinity_np(thread, sizeof others, &others);
        pthread_setaffinity_np(thread, sizeof allowed, &allowed);
    }
#else
    (void)thread;
#endif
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
        move_off_this_core(thread->handle);
    }
    work(context, 0);
    for (int i = 1; i < started; i++) {
        pthread_join(threads[i].handle, NULL);
    }
}
