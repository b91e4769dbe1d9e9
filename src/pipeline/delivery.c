#include "pipeline/delivery.h"

#include <string.h>

#include "os/path.h"

static bool lies_under(const char *path, const char *folder)
{
    size_t length = strlen(folder);
    return strncmp(path, folder, length) == 0 && path[length] == '/';
}

static bool check_no_clash(const Parcel *parcel, const Parcel *other, Error *error)
{
    if (parcel->is_input && other->is_input) {
        return true;
    }
    if (strcmp(parcel->resolved, other->resolved) == 0) {
        return parcel->is_input || other->is_input
                   ? FAIL_INPUT(
                         error,
                         "%s is an input, and an output would overwrite it; rename the output",
                         parcel->path)
                   : FAIL_INPUT(error, "two outputs have the path %s; rename one", parcel->path);
    }
    if (lies_under(parcel->resolved, other->resolved) ||
        lies_under(other->resolved, parcel->resolved)) {
        return FAIL_INPUT(error, "of %s and %s, one would be the other's folder; rename one",
                          other->path, parcel->path);
    }
    return true;
}

static Parcel *add(Delivery *delivery, Parcel wanted, Error *error)
{
    if (delivery->count == MAX_FILES) {
        error_set(error, STATUS_BAD_INPUT, "the run has more than %d files; split it into several",
                  MAX_FILES);
        return NULL;
    }
    wanted.resolved = wanted.path ? path_resolve(wanted.path, &delivery->arena, error) : NULL;
    if (!wanted.resolved) {
        return NULL;
    }
    for (const Parcel *other = delivery->first; other; other = other->next) {
        if (!check_no_clash(&wanted, other, error)) {
            return NULL;
        }
    }
    Parcel *parcel = arena_copy(&delivery->arena, &wanted, sizeof wanted, error);
    if (parcel) {
        *(delivery->last ? &delivery->last->next : &delivery->first) = parcel;
        delivery->last = parcel;
        delivery->count++;
    }
    return parcel;
}

const Parcel *delivery_add_input(Delivery *delivery, const char *folder, const char *path,
                                 Error *error)
{
    return add(delivery,
               (Parcel){.path = path_join(folder, path, &delivery->arena, error), .is_input = true},
               error);
}

Parcel *delivery_add_output(Delivery *delivery, const char *folder, const char *path, Error *error)
{
    Parcel *parcel =
        add(delivery, (Parcel){.path = path_join(folder, path, &delivery->arena, error)}, error);
    if (parcel && !*path_file_name(path)) {
        error_set(error, STATUS_BAD_INPUT, "%s: it names a folder; name a file", parcel->path);
        return NULL;
    }
    if (parcel && !file_check_replaceable(parcel->resolved, error)) {
        error_prefix(error, "%s", parcel->path);
        return NULL;
    }
    return parcel;
}

bool parcel_seal(Parcel *parcel, Error *error)
{
    if (!buffer_check(&parcel->contents, error)) {
        return false;
    }
    parcel->before = file_compare(parcel->resolved, buffer_bytes(&parcel->contents));
    if (parcel->before == FILE_SAME) {
        buffer_free(&parcel->contents);
    }
    return true;
}

static bool is_outdated(const Parcel *parcel)
{
    return !parcel->is_input && parcel->before != FILE_SAME;
}

bool delivery_write(const Delivery *delivery, LastStep last_step, Error *error)
{
    Arena arena = {0};
    Replacement *replacements =
        arena_alloc(&arena, (size_t)delivery->count, sizeof *replacements, error);
    int count = 0;
    for (const Parcel *parcel = delivery->first; replacements && parcel; parcel = parcel->next) {
        if (is_outdated(parcel)) {
            replacements[count++] =
                (Replacement){parcel->path, parcel->resolved, buffer_bytes(&parcel->contents)};
        }
    }
    bool written = replacements && files_replace(replacements, count, last_step, error);
    arena_free(&arena);
    return written;
}

bool delivery_check(const Delivery *delivery, Notes *notes, Error *error)
{
    int count = 0;
    for (const Parcel *parcel = delivery->first; parcel; parcel = parcel->next) {
        if (is_outdated(parcel)) {
            notes_add(notes, "%s is %s", parcel->path,
                      parcel->before == FILE_MISSING ? "missing" : "stale");
            count++;
        }
    }
    return count == 0 || FAIL_CHECK(error, "%d output%s out of date; bake again without --check",
                                    count, count == 1 ? " is" : "s are");
}

void delivery_free(Delivery *delivery)
{
    for (Parcel *parcel = delivery->first; parcel; parcel = parcel->next) {
        buffer_free(&parcel->contents);
    }
    arena_free(&delivery->arena);
    *delivery = (Delivery){0};
}
