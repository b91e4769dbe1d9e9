// Preloaded into the program under test, to make one call of the C library go wrong.
//
//   FAULT=memory     allocation number FAULT_AT fails
//   FAULT=disk       from that write on, the disk is full
//   FAULT=rename     that rename fails
//   FAULT=interrupt  Ctrl-C arrives during that write
//   FAULT=kill       the process is killed during that write
//
// At exit it prints how many such calls there were, and how many blocks were never freed.
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

void *real_malloc(size_t size) __asm__("__libc_malloc");
void *real_calloc(size_t count, size_t size) __asm__("__libc_calloc");
void *real_realloc(void *block, size_t size) __asm__("__libc_realloc");
void *real_memalign(size_t alignment, size_t size) __asm__("__libc_memalign");
void real_free(void *block) __asm__("__libc_free");

static const char *fault = ""; // Until the other libraries have started.
static long fault_at;
static atomic_long calls;
static atomic_long live_blocks;

__attribute__((constructor)) static void start(void)
{
    const char *kind = getenv("FAULT");
    const char *number = getenv("FAULT_AT");
    fault = kind ? kind : "";
    fault_at = number ? strtol(number, NULL, 10) : 0;
}

__attribute__((destructor)) static void finish(void)
{
    fprintf(stderr, "calls %ld live %ld\n", (long)calls, (long)live_blocks);
}

static bool is_due(const char *kind)
{
    return strcmp(fault, kind) == 0 && ++calls == fault_at;
}

static bool allocation_fails(void)
{
    bool fails = is_due("memory");
    errno = fails ? ENOMEM : errno;
    return fails;
}

static void *counted(void *block)
{
    live_blocks += block != NULL;
    return block;
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's names are reserved.
void *malloc(size_t size)
{
    return allocation_fails() ? NULL : counted(real_malloc(size));
}

void *calloc(size_t count, size_t size)
{
    return allocation_fails() ? NULL : counted(real_calloc(count, size));
}

void *aligned_alloc(size_t alignment, size_t size)
{
    return allocation_fails() ? NULL : counted(real_memalign(alignment, size));
}

void *realloc(void *block, size_t size)
{
    if (!block) {
        return malloc(size);
    }
    return allocation_fails() ? NULL : real_realloc(block, size);
}

void free(void *block)
{
    live_blocks -= block != NULL;
    real_free(block);
}

ssize_t write(int descriptor, const void *data, size_t size)
{
    if (is_due("interrupt") || is_due("kill")) {
        kill(getpid(), strcmp(fault, "kill") == 0 ? SIGKILL : SIGINT);
    }
    if (strcmp(fault, "disk") == 0 && ++calls > fault_at && fault_at > 0) {
        errno = ENOSPC;
        return -1;
    }
    // As on a real disk, the write that fills it is a short one.
    bool fills = strcmp(fault, "disk") == 0 && calls == fault_at;
    return syscall(SYS_write, descriptor, data, fills ? size / 2 : size);
}

int rename(const char *from, const char *to)
{
    if (is_due("rename")) {
        errno = EPERM;
        return -1;
    }
    return renameat(AT_FDCWD, from, AT_FDCWD, to);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
