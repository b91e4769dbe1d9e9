// Each file is written under a temporary name beside its place, and only when all are written are
// they renamed. A backup of each old file allows a rollback if a later step fails.
#include "support/os/file_replacing.h"

#include <errno.h>
#include <string.h>

#include "support/os/interrupts.h"
#include "support/os/native.h"
#include "support/os/path.h"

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

static const char *remedy_for(int cause)
{
    switch (cause) {
#ifdef EDQUOT
    case EDQUOT:
#endif
    case ENOSPC:
    case EFBIG:
        return "free some space";
    case EBUSY:
        return "close the program that has it open, or make it writable";
    default:
        return "check the folder's permissions, or choose another";
    }
}

static bool fail_writing(const Staged *staged, Error *error)
{
    int cause = errno;
    return FAIL_SYSTEM(error, "%s: cannot write it (%s); %s", staged->replacement->shown,
                       cause == EBUSY ? "it is in use, or read-only" : strerror(cause),
                       remedy_for(cause));
}

bool file_check_replaceable(const char *path, Error *error)
{
    FileStatus status;
    if (native_status(path, &status)) {
        return status.kind == FILE_KIND_PLAIN ||
               FAIL_INPUT(error, "it is a %s; name a plain file",
                          status.kind == FILE_KIND_FOLDER ? "folder" : "device or pipe");
    }
    switch (errno) {
    case ENOTDIR:
        return FAIL_INPUT(
            error, "a file stands where its folder should be; move that, or choose another folder");
    case ENAMETOOLONG:
        return FAIL_INPUT(error, "the name is too long for this file system; shorten it");
    case EINVAL:
        return FAIL_INPUT(error,
                          "this file system forbids the name; leave out any of < > : \" | ? *");
    case ELOOP:
        return FAIL_INPUT(error, "a link on its path leads nowhere; repair or remove the link");
    default:
        return true;
    }
}

static bool make_folders(const Staged *staged, Arena *arena, Error *error)
{
    const char *path = staged->replacement->path;
    for (const char *slash = strchr(path + path_root_length(path), '/'); slash;
         slash = strchr(slash + 1, '/')) {
        const char *folder = arena_copy(arena, path, (size_t)(slash - path), error);
        if (!folder) {
            return false;
        }
        FileStatus status;
        if (!native_status(folder, &status) && !native_make_folder(folder) && errno != EEXIST) {
            return fail_writing(staged, error);
        }
    }
    return true;
}

static bool write_all(NativeFile file, Bytes contents)
{
    for (size_t done = 0; done < contents.size;) {
        ptrdiff_t size = native_write(file, contents.data + done, contents.size - done);
        if (size < 0) {
            return false;
        }
        done += (size_t)size;
    }
    return true;
}

static bool fill_temporary(const Staged *staged, NativeFile file, Error *error)
{
    bool written = write_all(file, staged->replacement->contents) || fail_writing(staged, error);
    return (native_close(file) || fail_writing(staged, error)) && written;
}

static bool write_temporary(Staged *staged, int index, Arena *arena, Error *error)
{
    const char *path = staged->replacement->path;
    for (int attempt = 0; attempt < NAME_ATTEMPTS; attempt++) {
        const char *name = arena_printf(arena, error, "%.*s.splitsum-%ld-%d-%d.tmp",
                                        (int)(path_file_name(path) - path), path,
                                        native_process_id(), index, attempt);
        if (!name) {
            return false;
        }
        NativeFile file;
        if (native_create(name, path, &file)) {
            staged->temporary = name;
            return fill_temporary(staged, file, error);
        }
        if (errno != EEXIST) {
            break;
        }
    }
    return fail_writing(staged, error);
}

// Where the file system offers no backup, the replacement goes ahead without one.
static bool back_up(Staged *staged, Arena *arena, Error *error)
{
    FileStatus status;
    staged->existed = native_status(staged->replacement->path, &status);
    if (!staged->existed) {
        return true;
    }
    const char *name = arena_printf(arena, error, "%s.old", staged->temporary);
    if (name && native_back_up(staged->replacement->path, name)) {
        staged->backup = name;
        return true;
    }
    return name && (errno == ENOTSUP || fail_writing(staged, error));
}

static bool move_into_place(Staged *staged, Error *error)
{
    if (!native_rename(staged->temporary, staged->replacement->path)) {
        return fail_writing(staged, error);
    }
    staged->temporary = NULL;
    staged->renamed = true;
    return true;
}

static void remove_leftovers(const Staged *staged)
{
    if (staged->temporary) {
        native_remove(staged->temporary);
    }
    if (staged->backup) {
        native_remove(staged->backup);
    }
}

static void undo(const Staged *staged)
{
    if (staged->renamed && staged->backup) {
        native_rename(staged->backup, staged->replacement->path);
    } else if (staged->renamed && !staged->existed) {
        native_remove(staged->replacement->path);
    }
}

static bool check_not_interrupted(InterruptHold hold, Error *error)
{
    return !interrupt_is_waiting(hold) || FAIL_SYSTEM(error, "interrupted; no file was replaced");
}

static bool stage_all(Staged *staged, int count, InterruptHold hold, Arena *arena, Error *error)
{
    for (int i = 0; i < count; i++) {
        if (!make_folders(&staged[i], arena, error) ||
            !write_temporary(&staged[i], i, arena, error) || !back_up(&staged[i], arena, error) ||
            !check_not_interrupted(hold, error)) {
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

    InterruptHold hold = interrupts_hold();
    bool replaced = stage_all(staged, count, hold, &arena, error);
    for (int i = 0; replaced && i < count; i++) {
        replaced = move_into_place(&staged[i], error);
    }
    replaced = replaced && (!last_step.run || last_step.run(last_step.context, error)) &&
               check_not_interrupted(hold, error);
    for (int i = 0; i < count; i++) {
        if (!replaced) {
            undo(&staged[i]);
        }
        remove_leftovers(&staged[i]);
    }
    arena_free(&arena);
    interrupts_release(hold);
    return replaced;
}
