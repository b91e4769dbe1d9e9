// What the program, as opposed to the library, needs of its process.
#pragma once

#include <stdio.h>

#include "base/common.h"

// Makes a write to a closed pipe, or past the file size limit, fail instead of ending the process.
void process_prepare(void);

double process_seconds(void); // On a clock that only goes forward.
bool stream_is_terminal(FILE *stream);
