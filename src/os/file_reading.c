#include "os/file_reading.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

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

static ssize_t read_chunk(int descriptor, char chunk[CHUNK])
{
    ssize_t size;
    do {
        size = read(descriptor, chunk, CHUNK);
    } while (size < 0 && errno == EINTR);
    return size;
}

static bool read_stream(int descriptor, uint64_t max_size, FileView *file, Error *error)
{
    char chunk[CHUNK];
    ssize_t size;
    while ((size = read_chunk(descriptor, chunk)) > 0) {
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

static bool load(int descriptor, uint64_t max_size, FileView *file, Error *error)
{
    struct stat status;
    if (fstat(descriptor, &status) != 0) {
        return fail_reading(error);
    }
    if (!S_ISREG(status.st_mode) || status.st_size < SMALLEST_MAPPED) {
        return read_stream(descriptor, max_size < LONGEST_STREAM ? max_size : LONGEST_STREAM, file,
                           error);
    }
    if ((uint64_t)status.st_size > max_size) {
        return fail_too_large(max_size, error);
    }
    void *mapping = mmap(NULL, (size_t)status.st_size, PROT_READ, MAP_PRIVATE, descriptor, 0);
    if (mapping == MAP_FAILED) {
        return fail_reading(error);
    }
    *file = (FileView){.bytes = {mapping, (size_t)status.st_size}, .mapping = mapping};
    return true;
}

bool file_open(const char *path, uint64_t max_size, FileView *file, Error *error)
{
    *file = (FileView){0};
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        return fail_reading(error);
    }
    bool loaded = load(descriptor, max_size, file, error);
    close(descriptor);
    if (!loaded) {
        file_close(file);
    }
    return loaded;
}

void file_close(FileView *file)
{
    if (file->mapping) {
        munmap(file->mapping, file->bytes.size);
    }
    buffer_free(&file->copy);
    *file = (FileView){0};
}

bool file_is_stream(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode);
}

void file_release_before(FileView *file, size_t offset)
{
    size_t end = offset - offset % SMALLEST_MAPPED;
    if (file->mapping && end > file->released) {
        madvise((char *)file->mapping + file->released, end - file->released, MADV_DONTNEED);
        file->released = end;
    }
}

static bool holds(int descriptor, Bytes expected)
{
    struct stat status;
    if (fstat(descriptor, &status) != 0 || (uint64_t)status.st_size != expected.size) {
        return false;
    }
    char chunk[CHUNK];
    for (size_t done = 0; done < expected.size;) {
        ssize_t size = read_chunk(descriptor, chunk);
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
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        return errno == ENOENT ? FILE_MISSING : FILE_DIFFERS;
    }
    bool same = holds(descriptor, expected);
    close(descriptor);
    return same ? FILE_SAME : FILE_DIFFERS;
}
