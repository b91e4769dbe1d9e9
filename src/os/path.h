// Paths, with '/' between their parts.
#pragma once

#include "base/arena.h"

bool path_is_absolute(const char *path);
const char *path_file_name(const char *path);
const char *path_extension(const char *path); // After the dot. NULL where the last name has none.

// These put their result in the arena, and return NULL when memory runs out.
char *path_folder(const char *path, Arena *arena, Error *error); // "" for a bare name.
char *path_join(const char *folder, const char *path, Arena *arena, Error *error);

// The one spelling of a file that need not exist yet: absolute, with no link, "." or "..".
char *path_resolve(const char *path, Arena *arena, Error *error);

// "out" for "configs/../out", unless a link makes those differ.
const char *path_shorten(const char *path, Arena *arena, Error *error);
