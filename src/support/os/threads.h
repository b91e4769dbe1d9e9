#pragma once

#include "support/base/common.h"

enum {
    MAX_THREADS = 256
};

typedef void ThreadWork(void *context, int thread);

// Calls `work` on up to `count` threads at once, and waits for them. The caller is thread 0. Where
// the system refuses a thread there are fewer calls, so they must draw on a shared queue.
void threads_run(int count, ThreadWork *work, void *context);

// A number that threads share. It stands in for <stdatomic.h>, which MSVC lacks.
typedef struct {
    volatile long value;
} Counter;

int counter_take(Counter *counter); // Gives its value, and adds one, in a single step.
