// The names that the six files of a cube usually have.
#pragma once

#include "support/base/arena.h"
#include "support/base/image.h"

typedef struct {
    int count;                     // Of the files that exist. 0 if the name is no face's.
    const char *names[CUBE_FACES]; // Without their folder.
    bool exists[CUBE_FACES];
    bool names_axes; // Words such as "left" mean different axes in different programs.
} FaceNames;

// The set that `path` belongs to. Of several readings of its name, that with the most files wins.
bool face_names_find(const char *path, Arena *arena, FaceNames *found, Error *error);
