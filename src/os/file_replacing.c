// Each file is written under a temporary name beside its place, and only when all are written are
// they renamed. A second link to each old file lets a failure from there on be undone.
#include "os/file_replacing.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "os/path.h"

static const int INTERRUPTS[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};

enum {
    NAME_ATTEMPTS = 1000
};

typedef struct {
    const Replacement *replacement;
    const char *temporary; // NULL unless it exists.
    const char *backup;    // Likewise.
    bool existed;
    bool renamed;
} Staged;

static bool fail_writing(const Staged *staged, Error *error)
{
    bool is_full = errno == ENOSPC || errno == EDQUOT || errno == EFBIG;
    return FAIL_SYSTEM(
        error, "%s: cannot write it (%s); %s", staged->replacement->shown, strerror(errno),
        is_full ? "free some space" : "check the folder's permissions, or choose another");
}

bool file_check_replaceable(const char *path, Error *error)
{
    struct stat status;
    if (stat(path, &status) == 0) {
        return S_ISREG(status.st_mode) ||
               FAIL_INPUT(error, "it is a %s; name a plain file",
                          S_ISDIR(status.st_mode) ? "folder" : "device or pipe");
    }
    if (errno == ENOTDIR) {
        return FAIL_INPUT(
            error, "a file stands where its folder should be; move that, or choose another folder");
    }
    return errno != ENAMETOOLONG ||
           FAIL_INPUT(error, "the name is too long for this file system; shorten it");
}

static bool make_folders(const Staged *staged, Arena *arena, Error *error)
{
    const char *path = staged->replacement->path;
    for (const char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        const char *folder = arena_copy(arena, path, (size_t)(slash - path), error);
        if (!folder) {
            return false;
        }
        if (access(folder, F_OK) != 0 && mkdir(folder, 0777) != 0 && errno != EEXIST) {
            return fail_writing(staged, error);
        }
    }
    return true;
}

static bool write_all(int descriptor, Bytes contents)
{
    for (size_t done = 0; done < contents.size;) {
        ssize_t size = write(descriptor, contents.data + done, contents.size - done);
        if (size < 0 && errno != EINTR) {
            return false;
        }
        done += size < 0 ? 0 : (size_t)size;
    }
    return true;
}

static bool fill_temporary(Staged *staged, int descriptor, Error *error)
{
    struct stat old;
    staged->existed = stat(staged->replacement->path, &old) == 0;
    if (staged->existed) {
        fchmod(descriptor, old.st_mode & 0777);
    }
    bool written =
        write_all(descriptor, staged->replacement->contents) || fail_writing(staged, error);
    return (close(descriptor) == 0 || fail_writing(staged, error)) && written;
}

static bool write_temporary(Staged *staged, int index, Arena *arena, Error *error)
{
    const char *path = staged->replacement->path;
    for (int attempt = 0; attempt < NAME_ATTEMPTS; attempt++) {
        const char *name =
            arena_printf(arena, error, "%.*s.splitsum-%ld-%d-%d.tmp",
                         (int)(path_file_name(path) - path), path, (long)getpid(), index, attempt);
        if (!name) {
            return false;
        }
        int descriptor = open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor >= 0) {
            staged->temporary = name;
            return fill_temporary(staged, descriptor, error);
        }
        if (errno != EEXIST) {
            break;
        }
    }
    return fail_writing(staged, error);
}

// Where the file system has no hard links, the replacement goes ahead without.
static bool link_backup(Staged *staged, Arena *arena, Error *error)
{
    const char *name = arena_printf(arena, error, "%s.old", staged->temporary);
    if (name && staged->existed && link(staged->replacement->path, name) == 0) {
        staged->backup = name;
    }
    return name != NULL;
}

static bool move_into_place(Staged *staged, Error *error)
{
    if (rename(staged->temporary, staged->replacement->path) != 0) {
        return fail_writing(staged, error);
    }
    staged->temporary = NULL;
    staged->renamed = true;
    return true;
}

static void remove_leftovers(const Staged *staged)
{
    if (staged->temporary) {
        unlink(staged->temporary);
    }
    if (staged->backup) {
        unlink(staged->backup);
    }
}

static void undo(const Staged *staged)
{
    if (staged->renamed && staged->backup) {
        rename(staged->backup, staged->replacement->path);
    } else if (staged->renamed && !staged->existed) {
        unlink(staged->replacement->path);
    }
}

static bool check_not_interrupted(const sigset_t *blocked_before, Error *error)
{
    sigset_t pending;
    sigpending(&pending);
    for (size_t i = 0; i < COUNT_OF(INTERRUPTS); i++) {
        struct sigaction action;
        sigaction(INTERRUPTS[i], NULL, &action);
        if (sigismember(&pending, INTERRUPTS[i]) && !sigismember(blocked_before, INTERRUPTS[i]) &&
            action.sa_handler != SIG_IGN) {
            return FAIL_SYSTEM(error, "interrupted; no file was replaced");
        }
    }
    return true;
}

static bool stage_all(Staged *staged, int count, const sigset_t *blocked_before, Arena *arena,
                      Error *error)
{
    for (int i = 0; i < count; i++) {
        if (!make_folders(&staged[i], arena, error) ||
            !write_temporary(&staged[i], i, arena, error) ||
            !link_backup(&staged[i], arena, error) ||
            !check_not_interrupted(blocked_before, error)) {
            return false;
        }
    }
    return true;
}

bool files_replace(const Replacement *replacements, int count, LastStep last_step, Error *error)
{
    Arena arena = {0};
    Staged *staged = arena_alloc(&arena, (size_t)count, sizeof *staged, error);
    if (!staged) {
        return false;
    }
    for (int i = 0; i < count; i++) {
        staged[i].replacement = &replacements[i];
    }

    sigset_t interrupts;
    sigset_t blocked_before;
    sigemptyset(&interrupts);
    for (size_t i = 0; i < COUNT_OF(INTERRUPTS); i++) {
        sigaddset(&interrupts, INTERRUPTS[i]);
    }
    pthread_sigmask(SIG_BLOCK, &interrupts, &blocked_before);

    bool replaced = stage_all(staged, count, &blocked_before, &arena, error);
    for (int i = 0; replaced && i < count; i++) {
        replaced = move_into_place(&staged[i], error);
    }
    replaced = replaced && (!last_step.run || last_step.run(last_step.context, error)) &&
               check_not_interrupted(&blocked_before, error);
    for (int i = 0; i < count; i++) {
        if (!replaced) {
            undo(&staged[i]);
        }
        remove_leftovers(&staged[i]);
    }
    arena_free(&arena);
    pthread_sigmask(SIG_SETMASK, &blocked_before, NULL);
    return replaced;
}
