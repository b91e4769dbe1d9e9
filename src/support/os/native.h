// The system's own calls on files, for the other files of this folder. native_posix.c and
// native_windows.c implement them. Paths are UTF-8, and a failure sets errno.
#pragma once

#include "support/base/common.h"

typedef intptr_t NativeFile;

typedef enum {
    FILE_KIND_PLAIN,
    FILE_KIND_FOLDER,
    FILE_KIND_STREAM, // A pipe or a device.
} FileKind;

typedef struct {
    FileKind kind;
    uint64_t size;
} FileStatus;

// Follows links. One that cannot be followed gives ELOOP, and a forbidden name EINVAL.
bool native_status(const char *path, FileStatus *status);

bool native_open(const char *path, NativeFile *file, FileStatus *status); // For reading.

// For writing a new file, which will take the place of `replaced` and keep its permissions.
bool native_create(const char *path, const char *replaced, NativeFile *file);

// These give the number of bytes moved, which may be less than `size`, or -1.
ptrdiff_t native_read(NativeFile file, void *bytes, size_t size);
ptrdiff_t native_write(NativeFile file, const void *bytes, size_t size);
bool native_close(NativeFile file);

void *native_map(NativeFile file, size_t size); // For reading. It outlasts the open file.
void native_release_pages(void *start, size_t size);
void native_unmap(void *mapping, size_t size);

bool native_make_folder(const char *path);
bool native_back_up(const char *path, const char *backup); // ENOTSUP where there is no way to.
bool native_rename(const char *from, const char *to);      // Replaces `to` in one step.
void native_remove(const char *path);

// These give a path with '/' between its parts, for the caller to free, or NULL.
char *native_absolute_path(const char *path);
char *native_real_path(const char *path); // Of a file that exists, through every link.
char *native_link_target(const char *path);

bool native_same_path(const char *a, const char *b);
long native_process_id(void);
