// A file's bytes. Errors here leave it to the caller to name the file.
#pragma once

#include "support/base/buffer.h"

typedef struct {
    Bytes bytes;
    void *mapping;   // A large file is mapped, so that it need not all be in memory at once.
    size_t released; // The mapping's pages up to here were given back.
    Buffer copy;
} FileView;

// Refuses a file of more than `max_size` bytes. On failure there is nothing to close.
bool file_open(const char *path, uint64_t max_size, FileView *file, Error *error);
void file_close(FileView *file);

bool file_exists(const char *path);
bool file_is_plain(const char *path); // It exists, and is no folder, pipe or device.

// A pipe or a device, which may give other bytes when it is opened again.
bool file_is_stream(const char *path);

// Gives back the memory under the bytes before `offset`. They stay readable.
void file_release_before(FileView *file, size_t offset);

typedef enum {
    FILE_MISSING,
    FILE_DIFFERS,
    FILE_SAME,
} FileMatch;

FileMatch file_compare(const char *path, Bytes expected);
