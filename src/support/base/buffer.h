// Growing bytes or text. A failed allocation sticks: append freely, and check once at the end.
#pragma once

#include <stdarg.h>

#include "support/base/error.h"

typedef struct {
    char *data; // NULL, or `size` bytes and a NUL.
    size_t size;
    size_t capacity;
    bool failed;
} Buffer; // Starts as {0}.

// Bytes that belong to someone else.
typedef struct {
    const uint8_t *data;
    size_t size;
} Bytes;

// Appends `size` bytes for the caller to fill in. NULL when memory has run out.
void *buffer_extend(Buffer *buffer, size_t size);

void buffer_append(Buffer *buffer, const void *bytes, size_t size);
void buffer_print(Buffer *buffer, const char *text);
PRINTF_LIKE(2, 3) void buffer_printf(Buffer *buffer, const char *format, ...);
PRINTF_LIKE(2, 0) void buffer_vprintf(Buffer *buffer, const char *format, va_list arguments);

// The fewest digits that read back as the same finite number.
void buffer_print_float(Buffer *buffer, float value);
void buffer_print_double(Buffer *buffer, double value);

const char *buffer_text(const Buffer *buffer); // Never NULL.
Bytes buffer_bytes(const Buffer *buffer);

bool buffer_check(const Buffer *buffer, Error *error);
void buffer_free(Buffer *buffer);
