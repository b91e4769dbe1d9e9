#include "tool/pipeline/file_notes.h"

#include <string.h>

void file_notes_add(FileNotes *files, const char *path, const char *format, ...)
{
    Buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    notes_add(&files->paths, "%s", path);
    notes_add(&files->texts, "%s", buffer_text(&text));
    files->texts.texts.failed |= text.failed;
    buffer_free(&text);
}

// Lists the files that have this one of the texts. False if an earlier one is the same.
static bool list_paths(const FileNotes *files, const char *text, Buffer *list)
{
    const char *path = NULL;
    for (const char *other = NULL; (other = notes_next(&files->texts, other));) {
        path = notes_next(&files->paths, path);
        if (strcmp(other, text) != 0) {
            continue;
        }
        if (other < text) {
            return false;
        }
        buffer_printf(list, "%s%s", other == text ? "" : ", ", path);
    }
    return true;
}

void file_notes_merge(FileNotes *files, Notes *notes)
{
    bool failed = files->paths.texts.failed || files->texts.texts.failed;
    for (const char *text = NULL; !failed && (text = notes_next(&files->texts, text));) {
        Buffer list = {0};
        if (list_paths(files, text, &list)) {
            notes_add(notes, "%s: %s", buffer_text(&list), text);
        }
        failed = list.failed;
        buffer_free(&list);
    }
    notes->texts.failed |= failed;
    buffer_free(&files->paths.texts);
    buffer_free(&files->texts.texts);
}
