#include "pipeline/depfile.h"

#include <string.h>

static bool print_path(const char *path, Buffer *out, Error *error)
{
    // Make has no escape for these that Ninja reads too, and would run what follows a semicolon.
    const char *unsafe = strpbrk(path, "\n\r\t;=|\\*?[%");
    if (unsafe) {
        return FAIL_INPUT(
            error,
            "%s: a depfile cannot hold the character '%c'; rename the file, or leave --depfile out",
            path, *unsafe);
    }
    for (; *path; path++) {
        buffer_print(out, *path == '$' ? "$" : strchr(" #:", *path) ? "\\" : "");
        buffer_append(out, path, 1);
    }
    return true;
}

static bool is_listed_before(const Delivery *delivery, const Parcel *parcel)
{
    const Parcel *first = delivery->first;
    while (strcmp(first->resolved, parcel->resolved) != 0) {
        first = first->next;
    }
    return first != parcel;
}

static bool print_inputs(const Delivery *delivery, const Parcel *from, const char *before,
                         const char *after, Buffer *out, Error *error)
{
    for (const Parcel *parcel = from; parcel; parcel = parcel->next) {
        if (parcel->is_input && !is_listed_before(delivery, parcel)) {
            buffer_print(out, before);
            if (!print_path(parcel->path, out, error)) {
                return false;
            }
            buffer_print(out, after);
        }
    }
    return true;
}

static bool print_rule(const Delivery *delivery, const Parcel *depfile, Buffer *out, Error *error)
{
    for (const Parcel *parcel = delivery->first; parcel != depfile; parcel = parcel->next) {
        if (!parcel->is_input) {
            buffer_print(out, out->size > 0 ? " " : "");
            if (!print_path(parcel->path, out, error)) {
                return false;
            }
        }
    }
    // A rule needs a target, even if the config has no output.
    if (out->size == 0 && !print_path(depfile->path, out, error)) {
        return false;
    }
    buffer_print(out, ":");
    if (!print_inputs(delivery, delivery->first, " ", "", out, error)) {
        return false;
    }
    buffer_print(out, "\n");
    // As with gcc -MP, an empty rule keeps Make going when a file that the config named is gone.
    return print_inputs(delivery, delivery->first->next, "\n", ":\n", out, error);
}

bool depfile_add(Delivery *delivery, const char *path, Error *error)
{
    Parcel *depfile = delivery_add_output(delivery, "", path, error);
    return depfile && print_rule(delivery, depfile, &depfile->contents, error) &&
           parcel_seal(depfile, error);
}
