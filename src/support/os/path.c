#include "support/os/path.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "support/os/native.h"

enum {
    MAX_LINKS = 40 // As in Linux. More are taken for a loop.
};

static bool is_separator(char c)
{
    return c && strchr(PATH_SEPARATORS, c);
}

// What follows the first name and its separator.
static const char *after_name(const char *path)
{
    path += strcspn(path, PATH_SEPARATORS);
    return path + is_separator(*path);
}

size_t path_root_length(const char *path)
{
    if (PATHS_HAVE_DRIVES && is_separator(path[0]) && is_separator(path[1])) {
        return (size_t)(after_name(after_name(path + 2)) - path);
    }
    size_t drive = PATHS_HAVE_DRIVES && path[0] && path[1] == ':' ? 2 : 0;
    return drive + is_separator(path[drive]);
}

bool paths_are_same(const char *a, const char *b)
{
    return native_same_path(a, b);
}

const char *path_file_name(const char *path)
{
    const char *name = path + path_root_length(path);
    while (strpbrk(name, PATH_SEPARATORS)) {
        name = after_name(name);
    }
    return name;
}

const char *path_extension(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot && !strpbrk(dot, "/\\") ? dot + 1 : NULL;
}

char *path_folder(const char *path, Arena *arena, Error *error)
{
    size_t length = (size_t)(path_file_name(path) - path);
    while (length > path_root_length(path) && is_separator(path[length - 1])) {
        length--;
    }
    return arena_copy(arena, path, length, error);
}

char *path_join(const char *folder, const char *path, Arena *arena, Error *error)
{
    if (path_root_length(path) > 0 || !*folder || strcmp(folder, ".") == 0) {
        return arena_printf(arena, error, "%s", path);
    }
    char last = folder[strlen(folder) - 1];
    bool has_slash =
        !*path || is_separator(last) || (last == ':' && path_root_length(folder) == strlen(folder));
    return arena_printf(arena, error, "%s%s%s", folder, has_slash ? "" : "/", path);
}

typedef struct {
    int links_left;
    Arena *arena;
    Error *error;
} Resolver;

// Moves a path that the system gave into the arena, or leaves NULL. Fails only for want of memory.
static bool adopt(char *given, char **path, const Resolver *resolver)
{
    if (!given) {
        *path = NULL;
        return errno != ENOMEM || fail_out_of_memory(resolver->error);
    }
    *path = arena_copy(resolver->arena, given, strlen(given), resolver->error);
    free(given);
    return *path != NULL;
}

static char *resolve_from(const char *folder, const char *path, Resolver *resolver);

// One step down from a resolved folder. What does not exist stays as written.
static char *resolve_step(const char *folder, const char *name, Resolver *resolver)
{
    if (strcmp(name, "..") == 0) {
        return path_folder(folder, resolver->arena, resolver->error);
    }
    char *path =
        path_join(folder, strcmp(name, ".") == 0 ? "" : name, resolver->arena, resolver->error);
    char *real = NULL;
    if (!path || !adopt(native_real_path(path), &real, resolver) || real) {
        return real;
    }
    char *target;
    if (!adopt(native_link_target(path), &target, resolver)) {
        return NULL;
    }
    return target && resolver->links_left-- > 0 ? resolve_from(folder, target, resolver) : path;
}

static char *resolve_from(const char *folder, const char *path, Resolver *resolver)
{
    size_t root = path_root_length(path);
    char *resolved = root > 0
                         ? arena_copy(resolver->arena, path, root, resolver->error)
                         : arena_copy(resolver->arena, folder, strlen(folder), resolver->error);
    for (path += root; resolved && *path; path = after_name(path)) {
        const char *name =
            arena_copy(resolver->arena, path, strcspn(path, PATH_SEPARATORS), resolver->error);
        resolved = name ? resolve_step(resolved, name, resolver) : NULL;
    }
    return resolved;
}

char *path_resolve(const char *path, Arena *arena, Error *error)
{
    char *absolute = native_absolute_path(path);
    if (!absolute && errno != ENOMEM) {
        error_set(error, STATUS_SYSTEM_FAILED,
                  "cannot find the current folder (%s); change to another", strerror(errno));
        return NULL;
    }
    Resolver resolver = {MAX_LINKS, arena, error};
    return adopt(absolute, &absolute, &resolver) && absolute ? resolve_from("", absolute, &resolver)
                                                             : NULL;
}

const char *path_shorten(const char *path, Arena *arena, Error *error)
{
    const char *up = strstr(path, "/../");
    if (!up) {
        return path;
    }
    const char *undone = up;
    while (undone > path && !is_separator(undone[-1])) {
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
