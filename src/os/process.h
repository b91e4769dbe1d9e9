// What the program, as opposed to the library, needs of its process.
#pragma once

#include <stdio.h>

#include "base/common.h"

// Makes a write past the file size limit fail with an error, where it would end the process.
void process_prepare(void);

double process_seconds(void); // On a clock that only goes forward.
bool stream_is_terminal(FILE *stream);
