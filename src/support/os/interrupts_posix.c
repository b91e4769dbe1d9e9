#include <pthread.h>
#include <signal.h>

#include "support/os/interrupts.h"

static const int INTERRUPTS[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};

static sigset_t signals_of(InterruptHold hold)
{
    sigset_t signals;
    sigemptyset(&signals);
    for (size_t i = 0; i < COUNT_OF(INTERRUPTS); i++) {
        if (hold.held >> i & 1) {
            sigaddset(&signals, INTERRUPTS[i]);
        }
    }
    return signals;
}

InterruptHold interrupts_hold(void)
{
    sigset_t all = signals_of((InterruptHold){~0u});
    sigset_t blocked_before;
    pthread_sigmask(SIG_BLOCK, &all, &blocked_before);
    InterruptHold hold = {0};
    for (size_t i = 0; i < COUNT_OF(INTERRUPTS); i++) {
        hold.held |= sigismember(&blocked_before, INTERRUPTS[i]) ? 0 : 1u << i;
    }
    return hold;
}

bool interrupt_is_waiting(InterruptHold hold)
{
    sigset_t pending;
    sigpending(&pending);
    for (size_t i = 0; i < COUNT_OF(INTERRUPTS); i++) {
        struct sigaction action;
        sigaction(INTERRUPTS[i], NULL, &action);
        if ((hold.held >> i & 1) && sigismember(&pending, INTERRUPTS[i]) &&
            action.sa_handler != SIG_IGN) {
            return true;
        }
    }
    return false;
}

void interrupts_release(InterruptHold hold)
{
    sigset_t held = signals_of(hold);
    pthread_sigmask(SIG_UNBLOCK, &held, NULL);
}
