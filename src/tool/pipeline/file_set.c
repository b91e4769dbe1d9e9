#include "tool/pipeline/file_set.h"

#include <string.h>

#include "support/os/path.h"

typedef struct {
    const char *path, *resolved;
    bool is_input;
} Declaration;

static bool lies_under(const char *path, const char *folder)
{
    size_t length = strlen(folder);
    return strncmp(path, folder, length) == 0 && path[length] == '/';
}

// At least one of the two is an output.
static bool check_no_clash(Declaration file, Declaration other, Error *error)
{
    if (paths_are_same(file.resolved, other.resolved)) {
        return file.is_input || other.is_input
                   ? FAIL_INPUT(
                         error,
                         "%s is an input, and an output would overwrite it; rename the output",
                         file.path)
                   : FAIL_INPUT(error, "two outputs have the path %s; rename one", file.path);
    }
    if (lies_under(file.resolved, other.resolved) || lies_under(other.resolved, file.resolved)) {
        return FAIL_INPUT(error, "of %s and %s, one would be the other's folder; rename one",
                          other.path, file.path);
    }
    return true;
}

// Fills in the paths of `file`, and checks them against the files declared so far.
static bool declare(FileSet *files, const char *folder, const char *path, Declaration *file,
                    Error *error)
{
    if (files->count == MAX_FILES) {
        return FAIL_INPUT(error, "the run has more than %d files; split it into several",
                          MAX_FILES);
    }
    files->count++;
    file->path = path_join(folder, path, &files->arena, error);
    file->resolved = file->path ? path_resolve(file->path, &files->arena, error) : NULL;
    bool ok = file->resolved != NULL;
    for (const InputFile *other = files->inputs; ok && other && !file->is_input;
         other = other->next) {
        ok = check_no_clash(*file, (Declaration){other->path, other->resolved, true}, error);
    }
    for (const OutputFile *other = files->outputs; ok && other; other = other->next) {
        ok = check_no_clash(*file, (Declaration){other->path, other->resolved, false}, error);
    }
    return ok;
}

const InputFile *file_set_add_input(FileSet *files, const char *folder, const char *path,
                                    Error *error)
{
    Declaration declared = {.is_input = true};
    InputFile *file = arena_alloc(&files->arena, 1, sizeof *file, error);
    if (!file || !declare(files, folder, path, &declared, error)) {
        return NULL;
    }
    *file = (InputFile){.path = declared.path, .resolved = declared.resolved};
    *(files->last_input ? &files->last_input->next : &files->inputs) = file;
    files->last_input = file;
    return file;
}

OutputFile *file_set_add_output(FileSet *files, const char *folder, const char *path, Error *error)
{
    Declaration declared = {.is_input = false};
    OutputFile *file = arena_alloc(&files->arena, 1, sizeof *file, error);
    if (!file || !declare(files, folder, path, &declared, error)) {
        return NULL;
    }
    if (!*path_file_name(path)) {
        error_set(error, STATUS_BAD_INPUT, "%s: it names a folder; name a file", declared.path);
        return NULL;
    }
    if (!file_check_replaceable(declared.resolved, error)) {
        error_prefix(error, "%s", declared.path);
        return NULL;
    }
    *file = (OutputFile){.path = declared.path, .resolved = declared.resolved};
    *(files->last_output ? &files->last_output->next : &files->outputs) = file;
    files->last_output = file;
    return file;
}

bool output_file_finish(OutputFile *file, Error *error)
{
    if (!buffer_check(&file->contents, error)) {
        return false;
    }
    file->on_disk = file_compare(file->resolved, buffer_bytes(&file->contents));
    if (file->on_disk == FILE_SAME) {
        buffer_free(&file->contents);
    }
    return true;
}

bool file_set_write(const FileSet *files, LastStep last_step, Error *error)
{
    Arena arena = {0};
    Replacement *replacements =
        arena_alloc(&arena, (size_t)files->count, sizeof *replacements, error);
    int count = 0;
    for (const OutputFile *file = files->outputs; replacements && file; file = file->next) {
        if (file->on_disk != FILE_SAME) {
            replacements[count++] =
                (Replacement){file->path, file->resolved, buffer_bytes(&file->contents)};
        }
    }
    bool written = replacements && files_replace(replacements, count, last_step, error);
    arena_free(&arena);
    return written;
}

bool file_set_check(const FileSet *files, Notes *notes, Error *error)
{
    int count = 0;
    for (const OutputFile *file = files->outputs; file; file = file->next) {
        if (file->on_disk != FILE_SAME) {
            notes_add(notes, "%s is %s", file->path,
                      file->on_disk == FILE_MISSING ? "missing" : "stale");
            count++;
        }
    }
    return count == 0 || FAIL_CHECK(error, "%d output%s out of date; bake again without --check",
                                    count, count == 1 ? " is" : "s are");
}

void file_set_free(FileSet *files)
{
    for (OutputFile *file = files->outputs; file; file = file->next) {
        buffer_free(&file->contents);
    }
    arena_free(&files->arena);
    *files = (FileSet){0};
}
