// Paths, in UTF-8. Those that are made here have '/' between their parts, which Windows reads too.
#pragma once

#include "support/base/arena.h"

#ifdef _WIN32
#define PATHS_HAVE_DRIVES true
#define PATH_SEPARATORS "/\\"
#else
#define PATHS_HAVE_DRIVES false
#define PATH_SEPARATORS "/"
#endif

// Of the "/", "C:/" or "//server/share/" that a path starts with. It is 0 for a relative path.
size_t path_root_length(const char *path);

// Whether two paths from path_resolve are one, by the system's rule for letter case.
bool paths_are_same(const char *a, const char *b);

const char *path_file_name(const char *path);
const char *path_extension(const char *path); // After the dot. NULL where the last name has none.

// These put their result in the arena, and return NULL when memory runs out.
char *path_folder(const char *path, Arena *arena, Error *error); // "" for a bare name.
char *path_join(const char *folder, const char *path, Arena *arena, Error *error);

// The canonical path of a file that need not exist yet: absolute, with no link, "." or "..".
// A link to a missing file gives that file, so that writing there keeps the link.
char *path_resolve(const char *path, Arena *arena, Error *error);

// "out" for "configs/../out", unless a link makes those differ.
const char *path_shorten(const char *path, Arena *arena, Error *error);
