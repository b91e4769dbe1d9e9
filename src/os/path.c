#include "os/path.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

bool path_is_absolute(const char *path)
{
    return path[0] == '/';
}

const char *path_file_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *path_extension(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot && !strpbrk(dot, "/\\") ? dot + 1 : NULL;
}

char *path_folder(const char *path, Arena *arena, Error *error)
{
    size_t length = (size_t)(path_file_name(path) - path);
    while (length > 1 && path[length - 1] == '/') {
        length--;
    }
    return arena_copy(arena, path, length, error);
}

char *path_join(const char *folder, const char *path, Arena *arena, Error *error)
{
    if (path_is_absolute(path) || !*folder || strcmp(folder, ".") == 0) {
        return arena_printf(arena, error, "%s", path);
    }
    bool has_slash = !*path || folder[strlen(folder) - 1] == '/';
    return arena_printf(arena, error, "%s%s%s", folder, has_slash ? "" : "/", path);
}

// One step down from a resolved folder. What does not exist cannot be a link, and stays as written.
static char *resolve_step(const char *folder, const char *name, Arena *arena, Error *error)
{
    if (strcmp(name, "..") == 0) {
        return path_folder(folder, arena, error);
    }
    char *path = path_join(folder, strcmp(name, ".") == 0 ? "" : name, arena, error);
    if (!path) {
        return NULL;
    }
    char real[PATH_MAX];
    if (realpath(path, real)) {
        return arena_printf(arena, error, "%s", real);
    }
    if (errno == ENOMEM) {
        fail_out_of_memory(error);
        return NULL;
    }
    return path;
}

char *path_resolve(const char *path, Arena *arena, Error *error)
{
    char start[PATH_MAX] = "/";
    if (!path_is_absolute(path) && !realpath(".", start)) {
        error_set(error, STATUS_SYSTEM_FAILED,
                  "cannot find the current folder (%s); change to another", strerror(errno));
        return NULL;
    }
    char *resolved = arena_printf(arena, error, "%s", start);
    while (resolved && *path) {
        size_t length = strcspn(path, "/");
        const char *name = arena_copy(arena, path, length, error);
        resolved = name ? resolve_step(resolved, name, arena, error) : NULL;
        path += length + (path[length] == '/');
    }
    return resolved;
}

const char *path_shorten(const char *path, Arena *arena, Error *error)
{
    const char *up = strstr(path, "/../");
    if (!up) {
        return path;
    }
    const char *undone = up;
    while (undone > path && undone[-1] != '/') {
        undone--;
    }
    const char *shorter =
        arena_printf(arena, error, "%.*s%s", (int)(undone - path), path, up + strlen("/../"));
    const char *was = shorter ? path_resolve(path, arena, error) : NULL;
    const char *is = was ? path_resolve(shorter, arena, error) : NULL;
    if (!is) {
        return NULL;
    }
    return strcmp(was, is) == 0 ? path_shorten(shorter, arena, error) : path;
}
