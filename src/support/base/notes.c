#include "support/base/notes.h"

#include <string.h>

void notes_add(Notes *notes, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&notes->texts, format, arguments);
    va_end(arguments);
    buffer_append(&notes->texts, "", 1);
}

const char *notes_next(const Notes *notes, const char *previous)
{
    const char *first = buffer_text(&notes->texts);
    size_t offset = previous ? (size_t)(previous - first) + strlen(previous) + 1 : 0;
    return offset < notes->texts.size ? first + offset : NULL;
}

void notes_take(Notes *notes, const char *context, Notes *from)
{
    for (const char *note = notes_next(from, NULL); note; note = notes_next(from, note)) {
        notes_add(notes, "%s: %s", context, note);
    }
    notes->texts.failed |= from->texts.failed;
    buffer_free(&from->texts);
}
