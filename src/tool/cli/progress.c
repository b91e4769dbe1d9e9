#include "tool/cli/progress.h"

#include "support/os/process.h"

// In seconds.
#define FIRST_DELAY 1.0
#define REDRAW_DELAY 0.1
#define ERASE_LINE "\r\033[K"

static void draw(void *context, const char *activity, double fraction_done)
{
    static const char full[] = "##############################";
    ProgressBar *bar = context;
    double now = process_seconds();
    if (now < bar->next_draw) {
        return;
    }
    *bar = (ProgressBar){now + REDRAW_DELAY, true};
    int width = (int)sizeof full - 1;
    fprintf(stderr, ERASE_LINE "[%-*.*s] %3.0f%% %s", width, (int)(fraction_done * width), full,
            100 * fraction_done, activity);
}

void progress_attach(ProgressBar *bar, Compute *compute)
{
    if (stream_is_terminal(stderr)) {
        *bar = (ProgressBar){.next_draw = process_seconds() + FIRST_DELAY};
        compute->on_progress = draw;
        compute->progress_context = bar;
    }
}

void progress_clear(ProgressBar *bar)
{
    if (bar->is_shown) {
        fputs(ERASE_LINE, stderr);
        bar->is_shown = false;
    }
}
