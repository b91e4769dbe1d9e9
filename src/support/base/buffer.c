#include "support/base/buffer.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool make_room(Buffer *buffer, size_t extra)
{
    if (extra >= PTRDIFF_MAX / 2 - buffer->size) {
        return false;
    }
    size_t needed = buffer->size + extra + 1;
    if (needed <= buffer->capacity) {
        return true;
    }
    size_t grown = buffer->capacity + buffer->capacity / 2 + 256;
    size_t capacity = needed > grown ? needed : grown;
    char *data = realloc(buffer->data, capacity);
    if (!data) {
        return false;
    }
    buffer->data = data;
    buffer->capacity = capacity;
    return true;
}

void *buffer_extend(Buffer *buffer, size_t size)
{
    if (buffer->failed || !make_room(buffer, size)) {
        buffer->failed = true;
        return NULL;
    }
    char *start = buffer->data + buffer->size;
    buffer->size += size;
    buffer->data[buffer->size] = '\0';
    return start;
}

void buffer_append(Buffer *buffer, const void *bytes, size_t size)
{
    void *room = buffer_extend(buffer, size);
    if (room && size > 0) {
        memcpy(room, bytes, size);
    }
}

void buffer_print(Buffer *buffer, const char *text)
{
    buffer_append(buffer, text, strlen(text));
}

void buffer_vprintf(Buffer *buffer, const char *format, va_list arguments)
{
    va_list trial;
    va_copy(trial, arguments);
    int length = vsnprintf(NULL, 0, format, trial);
    va_end(trial);

    buffer->failed |= length < 0;
    char *room = buffer_extend(buffer, (size_t)length);
    if (room) {
        vsnprintf(room, (size_t)length + 1, format, arguments);
    }
}

void buffer_printf(Buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(buffer, format, arguments);
    va_end(arguments);
}

// %g drops trailing zeros, so a search that starts at the type's guaranteed digits still finds the
// shorter forms.
void buffer_print_float(Buffer *buffer, float value)
{
    char text[32];
    int digits = FLT_DIG;
    do {
        snprintf(text, sizeof text, "%.*g", digits, (double)value);
    } while (digits++ < FLT_DECIMAL_DIG && strtof(text, NULL) != value);
    buffer_print(buffer, text);
}

void buffer_print_double(Buffer *buffer, double value)
{
    char text[32];
    int digits = DBL_DIG;
    do {
        snprintf(text, sizeof text, "%.*g", digits, value);
    } while (digits++ < DBL_DECIMAL_DIG && strtod(text, NULL) != value);
    buffer_print(buffer, text);
}

const char *buffer_text(const Buffer *buffer)
{
    return buffer->data ? buffer->data : "";
}

Bytes buffer_bytes(const Buffer *buffer)
{
    return (Bytes){(const uint8_t *)buffer_text(buffer), buffer->size};
}

bool buffer_check(const Buffer *buffer, Error *error)
{
    return !buffer->failed || fail_out_of_memory(error);
}

void buffer_free(Buffer *buffer)
{
    free(buffer->data);
    *buffer = (Buffer){0};
}
