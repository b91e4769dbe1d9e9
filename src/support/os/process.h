// What the program, as opposed to the library, needs of its process.
#pragma once

#include <stdio.h>

#include "support/base/common.h"

// Makes main's arguments UTF-8. Makes a write to a closed pipe, or past the file size limit, fail
// instead of ending the process. False when memory runs out.
bool process_prepare(int *argc, char ***argv);

double process_seconds(void); // On a clock that only goes forward.

bool stream_is_terminal(FILE *stream);             // One that obeys ANSI escape codes.
bool stream_print(FILE *stream, const char *text); // Shows UTF-8 as it is, and flushes.
