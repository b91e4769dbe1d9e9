#include "os/process.h"

#include <signal.h>
#include <time.h>
#include <unistd.h>

void process_prepare(void)
{
    signal(SIGXFSZ, SIG_IGN);
    signal(SIGPIPE, SIG_IGN);
}

double process_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

bool stream_is_terminal(FILE *stream)
{
    return isatty(fileno(stream)) != 0;
}
