// Warnings that do not stop the work. The library collects them, and the program prints them.
#pragma once

#include "support/base/buffer.h"

typedef struct {
    Buffer texts; // Each ends in a NUL. Check and free it as any buffer.
} Notes;          // Starts as {0}.

// One line with the cause and the remedy, as in an error.
PRINTF_LIKE(2, 3) void notes_add(Notes *notes, const char *format, ...);

// The first note for NULL, then each next one, and NULL after the last.
const char *notes_next(const Notes *notes, const char *previous);

// Moves the notes of `from` over, each with "context: " before it.
void notes_take(Notes *notes, const char *context, Notes *from);
