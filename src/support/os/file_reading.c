#include "support/os/file_reading.h"

#include <errno.h>
#include <string.h>

#include "support/os/native.h"

enum {
    CHUNK = 1 << 16,
    SMALLEST_MAPPED = 1 << 20,
    LONGEST_STREAM = 1 << 30, // A pipe or a device may never end.
};

static bool fail_reading(Error *error)
{
    switch (errno) {
    case ENOMEM:
        return fail_out_of_memory(error);
    case EBUSY:
    case EIO:
    case EMFILE:
    case ENFILE:
        return FAIL_SYSTEM(error, "cannot read it (%s); try again", strerror(errno));
    default:
        return FAIL_INPUT(error, "cannot read it (%s); check the path and its permissions",
                          strerror(errno));
    }
}

static bool fail_too_large(uint64_t max_size, Error *error)
{
    return FAIL_INPUT(error,
                      "it is larger than the limit of %.0f MiB; check that it is the right file",
                      (double)(max_size >> 20));
}

static bool read_stream(NativeFile source, uint64_t max_size, FileView *file, Error *error)
{
    char chunk[CHUNK];
    ptrdiff_t size;
    while ((size = native_read(source, chunk, CHUNK)) > 0) {
        buffer_append(&file->copy, chunk, (size_t)size);
        if (!buffer_check(&file->copy, error)) {
            return false;
        }
        if (file->copy.size > max_size) {
            return fail_too_large(max_size, error);
        }
    }
    file->bytes = buffer_bytes(&file->copy);
    return size == 0 || fail_reading(error);
}

static bool load(NativeFile source, FileStatus status, uint64_t max_size, FileView *file,
                 Error *error)
{
    if (status.kind != FILE_KIND_PLAIN || status.size < SMALLEST_MAPPED) {
        return read_stream(source, max_size < LONGEST_STREAM ? max_size : LONGEST_STREAM, file,
                           error);
    }
    if (status.size > max_size) {
        return fail_too_large(max_size, error);
    }
    void *mapping = native_map(source, (size_t)status.size);
    if (!mapping) {
        return fail_reading(error);
    }
    *file = (FileView){.bytes = {mapping, (size_t)status.size}, .mapping = mapping};
    return true;
}

bool file_open(const char *path, uint64_t max_size, FileView *file, Error *error)
{
    *file = (FileView){0};
    NativeFile source;
    FileStatus status;
    if (!native_open(path, &source, &status)) {
        return fail_reading(error);
    }
    bool loaded = load(source, status, max_size, file, error);
    native_close(source);
    if (!loaded) {
        file_close(file);
    }
    return loaded;
}

void file_close(FileView *file)
{
    if (file->mapping) {
        native_unmap(file->mapping, file->bytes.size);
    }
    buffer_free(&file->copy);
    *file = (FileView){0};
}

bool file_exists(const char *path)
{
    FileStatus status;
    return native_status(path, &status);
}

bool file_is_plain(const char *path)
{
    FileStatus status;
    return native_status(path, &status) && status.kind == FILE_KIND_PLAIN;
}

bool file_is_stream(const char *path)
{
    FileStatus status;
    return native_status(path, &status) && status.kind == FILE_KIND_STREAM;
}

void file_release_before(FileView *file, size_t offset)
{
    size_t end = offset - offset % SMALLEST_MAPPED;
    if (file->mapping && end > file->released) {
        native_release_pages((char *)file->mapping + file->released, end - file->released);
        file->released = end;
    }
}

static bool holds(NativeFile source, Bytes expected)
{
    char chunk[CHUNK];
    for (size_t done = 0; done < expected.size;) {
        ptrdiff_t size = native_read(source, chunk, CHUNK);
        if (size <= 0 || (size_t)size > expected.size - done ||
            memcmp(chunk, expected.data + done, (size_t)size) != 0) {
            return false;
        }
        done += (size_t)size;
    }
    return true;
}

FileMatch file_compare(const char *path, Bytes expected)
{
    NativeFile source;
    FileStatus status;
    if (!native_open(path, &source, &status)) {
        return errno == ENOENT ? FILE_MISSING : FILE_DIFFERS;
    }
    bool same = status.size == expected.size && holds(source, expected);
    native_close(source);
    return same ? FILE_SAME : FILE_DIFFERS;
}
