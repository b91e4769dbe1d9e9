// Windows calls the handlers of Ctrl-C on a new thread, the latest first. Ours waits there until
// every hold is released, and then passes the event on.
#include <windows.h>

#include "support/os/interrupts.h"

// A handler takes no context, so these cannot be locals.
static SRWLOCK holds = SRWLOCK_INIT;
static volatile LONG waiting_count;

static BOOL WINAPI wait_for_release(DWORD event)
{
    (void)event;
    InterlockedIncrement(&waiting_count);
    AcquireSRWLockExclusive(&holds);
    InterlockedDecrement(&waiting_count);
    ReleaseSRWLockExclusive(&holds);
    return FALSE;
}

InterruptHold interrupts_hold(void)
{
    InterruptHold hold = {SetConsoleCtrlHandler(wait_for_release, TRUE) != 0};
    AcquireSRWLockShared(&holds);
    return hold;
}

bool interrupt_is_waiting(InterruptHold hold)
{
    (void)hold;
    return InterlockedCompareExchange(&waiting_count, 0, 0) > 0;
}

void interrupts_release(InterruptHold hold)
{
    ReleaseSRWLockShared(&holds); // First, since removing a handler waits for those that run.
    if (hold.held) {
        SetConsoleCtrlHandler(wait_for_release, FALSE);
    }
}
