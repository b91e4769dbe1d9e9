#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/os/native.h"

enum {
    LARGEST_WRITE = 1 << 30 // macOS refuses 2 GiB at once.
};

static FileStatus status_of(const struct stat *status)
{
    return (FileStatus){S_ISREG(status->st_mode)   ? FILE_KIND_PLAIN
                        : S_ISDIR(status->st_mode) ? FILE_KIND_FOLDER
                                                   : FILE_KIND_STREAM,
                        (uint64_t)status->st_size};
}

bool native_status(const char *path, FileStatus *status)
{
    struct stat found;
    if (stat(path, &found) != 0) {
        return false;
    }
    *status = status_of(&found);
    return true;
}

bool native_open(const char *path, NativeFile *file, FileStatus *status)
{
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        return false;
    }
    struct stat found;
    if (fstat(descriptor, &found) != 0) {
        close(descriptor);
        return false;
    }
    *file = descriptor;
    *status = status_of(&found);
    return true;
}

bool native_create(const char *path, const char *replaced, NativeFile *file)
{
    int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    struct stat old;
    if (descriptor >= 0 && stat(replaced, &old) == 0) {
        fchmod(descriptor, old.st_mode & 0777);
    }
    *file = descriptor;
    return descriptor >= 0;
}

ptrdiff_t native_read(NativeFile file, void *bytes, size_t size)
{
    ssize_t done;
    do {
        done = read((int)file, bytes, size);
    } while (done < 0 && errno == EINTR);
    return done;
}

ptrdiff_t native_write(NativeFile file, const void *bytes, size_t size)
{
    ssize_t done = write((int)file, bytes, size < LARGEST_WRITE ? size : LARGEST_WRITE);
    return done < 0 && errno == EINTR ? 0 : done;
}

bool native_close(NativeFile file)
{
    return close((int)file) == 0;
}

void *native_map(NativeFile file, size_t size)
{
    void *mapping = mmap(NULL, size, PROT_READ, MAP_PRIVATE, (int)file, 0);
    return mapping == MAP_FAILED ? NULL : mapping;
}

void native_release_pages(void *start, size_t size)
{
    madvise(start, size, MADV_DONTNEED);
}

void native_unmap(void *mapping, size_t size)
{
    munmap(mapping, size);
}

bool native_make_folder(const char *path)
{
    return mkdir(path, 0777) == 0;
}

bool native_back_up(const char *path, const char *backup)
{
    if (link(path, backup) == 0) {
        return true;
    }
    errno = ENOTSUP; // File systems without hard links disagree on what to report.
    return false;
}

bool native_rename(const char *from, const char *to)
{
    return rename(from, to) == 0;
}

void native_remove(const char *path)
{
    unlink(path);
}

char *native_absolute_path(const char *path)
{
    char folder[PATH_MAX] = "";
    if (path[0] != '/' && !realpath(".", folder)) {
        return NULL;
    }
    size_t size = strlen(folder) + strlen(path) + sizeof "/";
    char *absolute = malloc(size);
    if (absolute) {
        snprintf(absolute, size, "%s/%s", folder, path);
    }
    return absolute;
}

char *native_real_path(const char *path)
{
    return realpath(path, NULL);
}

char *native_link_target(const char *path)
{
    char target[PATH_MAX];
    ssize_t length = readlink(path, target, sizeof target);
    return length < 0 ? NULL : strndup(target, (size_t)length);
}

bool native_same_path(const char *a, const char *b)
{
#ifdef __APPLE__ // Its disks ignore letter case, unless they were formatted otherwise.
    return strcasecmp(a, b) == 0;
#else
    return strcmp(a, b) == 0;
#endif
}

long native_process_id(void)
{
    return getpid();
}
