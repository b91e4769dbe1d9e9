// A function that can fail returns false or NULL, and says why in its caller's Error.
#pragma once

#include "support/base/common.h"

// The values are the program's exit statuses.
typedef enum {
    STATUS_OK = 0,
    STATUS_CHECK_FAILED = 1,
    STATUS_BAD_INPUT = 2,
    STATUS_SYSTEM_FAILED = 3,
} Status;

typedef struct {
    Status status;
    char message[2048]; // "file: place: cause; remedy"
    // Optional: the address of the input at fault, from which the caller can find its place in a
    // file. error_set clears it; error_prefix and error_append keep it.
    const void *subject;
} Error;

PRINTF_LIKE(3, 4) void error_set(Error *error, Status status, const char *format, ...);

// Puts "context: " before the message: each layer adds the part of the place that it knows.
PRINTF_LIKE(2, 3) void error_prefix(Error *error, const char *format, ...);

// Adds one more remedy after the message.
void error_append(Error *error, const char *remedy);

// These are false, for `return FAIL_INPUT(error, ...)`. As macros, they let analysers see that.
#define FAIL_CHECK(error, ...) (error_set(error, STATUS_CHECK_FAILED, __VA_ARGS__), false)
#define FAIL_INPUT(error, ...) (error_set(error, STATUS_BAD_INPUT, __VA_ARGS__), false)
#define FAIL_SYSTEM(error, ...) (error_set(error, STATUS_SYSTEM_FAILED, __VA_ARGS__), false)
#define FAIL_WITHIN(error, ...) (error_prefix(error, __VA_ARGS__), false)

static inline bool fail_out_of_memory(Error *error)
{
    return FAIL_SYSTEM(error, "out of memory; free some, or ask for a smaller size");
}
