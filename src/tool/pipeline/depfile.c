#include "tool/pipeline/depfile.h"

#include <string.h>

#include "support/os/path.h"

// Ninja 1.11 ends a path at any of these, and has no escape for them. Make reads them.
#define SPLIT_BY_NINJA "'&\"^<>`"

static bool print_path(const char *path, Buffer *out, Error *error)
{
    // Make has no escape for these that Ninja reads too, and would run what follows a semicolon.
    const char *unsafe = strpbrk(path, PATHS_HAVE_DRIVES ? "\n\r\t;=|*?[%" : "\n\r\t;=|*?[%\\");
    if (unsafe) {
        return FAIL_INPUT(
            error,
            "%s: a depfile cannot hold the character '%c'; rename the file, or leave --depfile out",
            path, *unsafe);
    }
    const char *root_end = path + path_root_length(path); // A drive's colon needs no escape.
    for (; *path; path++) {
        bool is_escaped = strchr(" #", *path) || (*path == ':' && path >= root_end);
        buffer_print(out, *path == '$' ? "$" : is_escaped ? "\\" : "");
        buffer_append(out, *path == '\\' ? "/" : path, 1);
    }
    return true;
}

// Several items of a config may read the same file.
static bool is_listed_before(const FileSet *files, const InputFile *input)
{
    const InputFile *first = files->inputs;
    while (strcmp(first->resolved, input->resolved) != 0) {
        first = first->next;
    }
    return first != input;
}

static bool print_inputs(const FileSet *files, const InputFile *from, const char *before,
                         const char *after, Buffer *out, Error *error)
{
    for (const InputFile *input = from; input; input = input->next) {
        if (!is_listed_before(files, input)) {
            buffer_print(out, before);
            if (!print_path(input->path, out, error)) {
                return false;
            }
            buffer_print(out, after);
        }
    }
    return true;
}

static bool print_rule(const FileSet *files, const OutputFile *depfile, Buffer *out, Error *error)
{
    for (const OutputFile *output = files->outputs; output != depfile; output = output->next) {
        buffer_print(out, out->size > 0 ? " " : "");
        if (!print_path(output->path, out, error)) {
            return false;
        }
    }
    // A rule needs a target, even if the config has no output.
    if (out->size == 0 && !print_path(depfile->path, out, error)) {
        return false;
    }
    buffer_print(out, ":");
    if (!print_inputs(files, files->inputs, " ", "", out, error)) {
        return false;
    }
    buffer_print(out, "\n");
    // As with gcc -MP, each input after the first gets an empty rule, which keeps Make going when a
    // file that the config named is gone.
    return !files->inputs || print_inputs(files, files->inputs->next, "\n", ":\n", out, error);
}

// Ninja would look for each piece as a file, miss it, and so run the rule on every build.
static void warn_of_split_path(const FileSet *files, const OutputFile *depfile, Notes *notes)
{
    const char *split = NULL;
    for (const InputFile *input = files->inputs; input && !split; input = input->next) {
        split = strpbrk(input->path, SPLIT_BY_NINJA) ? input->path : NULL;
    }
    for (const OutputFile *output = files->outputs; output != depfile && !split;
         output = output->next) {
        split = strpbrk(output->path, SPLIT_BY_NINJA) ? output->path : NULL;
    }
    if (split) {
        notes_add(notes,
                  "%s: Ninja 1.11 splits a depfile's path at the character %c, and then bakes on "
                  "every build; give a relative path without it, or rename it",
                  split, *strpbrk(split, SPLIT_BY_NINJA));
    }
}

bool depfile_add(FileSet *files, const char *path, Notes *notes, Error *error)
{
    OutputFile *depfile = file_set_add_output(files, "", path, error);
    if (!depfile) {
        return false;
    }
    warn_of_split_path(files, depfile, notes);
    return print_rule(files, depfile, &depfile->contents, error) &&
           output_file_finish(depfile, error);
}
