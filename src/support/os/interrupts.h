// Holds back Ctrl-C, and the other requests to end the process, while files are half replaced.
#pragma once

#include "support/base/common.h"

typedef struct {
    unsigned held; // A bit for each signal that this hold blocked.
} InterruptHold;

InterruptHold interrupts_hold(void);
bool interrupt_is_waiting(InterruptHold hold);
void interrupts_release(InterruptHold hold); // One that was waiting takes effect now.
