#include "support/os/process.h"

#include <signal.h>
#include <time.h>
#include <unistd.h>

bool process_prepare(int *argc, char ***argv) // NOLINT(readability-non-const-parameter)
{
    (void)argc;
    (void)argv;
    signal(SIGXFSZ, SIG_IGN);
    signal(SIGPIPE, SIG_IGN);
    return true;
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

bool stream_print(FILE *stream, const char *text)
{
    return fputs(text, stream) >= 0 && fflush(stream) == 0;
}
