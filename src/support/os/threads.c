#include "support/os/threads.h"

#ifdef _WIN32
#include <process.h>
#include <windows.h>
typedef HANDLE ThreadHandle;
#else
#include <pthread.h>
#include <sched.h>
typedef pthread_t ThreadHandle;
#endif

#include "support/os/locale.h"

enum {
    STACK_SIZE = 8 << 20 // As on Linux. macOS would give 512 KiB, and musl 128.
};

typedef struct {
    ThreadHandle handle;
    ThreadWork *work;
    void *context;
    int index;
} Thread;

static void run_work(const Thread *thread)
{
    LocaleScope locale;
    if (locale_enter_plain(&locale)) {
        thread->work(thread->context, thread->index);
        locale_leave(&locale);
    }
}

#ifdef _WIN32

static unsigned __stdcall thread_main(void *thread)
{
    run_work(thread);
    return 0;
}

static bool start(Thread *thread)
{
    thread->handle = (HANDLE)_beginthreadex(NULL, STACK_SIZE, thread_main, thread,
                                            STACK_SIZE_PARAM_IS_A_RESERVATION, NULL);
    return thread->handle != NULL;
}

static void join(const Thread *thread)
{
    WaitForSingleObject(thread->handle, INFINITE);
    CloseHandle(thread->handle);
}

int counter_take(Counter *counter)
{
    return (int)InterlockedExchangeAdd(&counter->value, 1);
}

#else

static void *thread_main(void *thread)
{
    run_work(thread);
    return NULL;
}

// Linux tends to queue a new thread behind its parent for a tick, which is as long as a whole bake
// of a small table. Excluding it from the parent's core for a moment moves it to another at once.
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

static bool start(Thread *thread)
{
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0) {
        return false;
    }
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    bool started = pthread_create(&thread->handle, &attributes, thread_main, thread) == 0;
    pthread_attr_destroy(&attributes);
    if (started) {
        move_off_this_core(thread->handle);
    }
    return started;
}

static void join(const Thread *thread)
{
    pthread_join(thread->handle, NULL);
}

int counter_take(Counter *counter)
{
    return (int)__atomic_fetch_add(&counter->value, 1, __ATOMIC_SEQ_CST);
}

#endif

void threads_run(int count, ThreadWork *work, void *context)
{
    Thread threads[MAX_THREADS];
    int started = 1;
    for (; started < min_int(count, MAX_THREADS); started++) {
        Thread *thread = &threads[started];
        *thread = (Thread){.work = work, .context = context, .index = started};
        if (!start(thread)) {
            break;
        }
    }
    work(context, 0);
    for (int i = 1; i < started; i++) {
        join(&threads[i]);
    }
}
