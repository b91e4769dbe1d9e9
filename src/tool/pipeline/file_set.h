// The files of one run. They are all declared before any work, so that clashing paths are refused
// at once. Outputs stay in memory until the run has succeeded, and only changed ones are written.
#pragma once

#include "formats/image/encode.h"
#include "support/base/arena.h"
#include "support/base/notes.h"
#include "support/os/file_reading.h"
#include "support/os/file_replacing.h"

enum {
    MAX_FILES = 8192
};

typedef struct InputFile {
    const char *path;     // As the user would name it from the current folder.
    const char *resolved; // From path_resolve, for comparing paths.
    struct InputFile *next;
} InputFile;

typedef struct OutputFile {
    const char *path, *resolved; // As in InputFile.
    struct OutputFile *next;

    Buffer contents;   // output_file_finish frees them if the file on disk is the same.
    FileMatch on_disk; // Set by output_file_finish.

    // For the summary.
    const PixelType *type; // NULL unless it is an image.
    double rounding_error;
    double compression_error; // Mean and relative, for bc6h.
    double (*light_kept)[3];  // Of an environment: see StoredLight.
    int light_kept_count;
    const char *first_row; // Describes the first row, if the file reverses its table's rows.
} OutputFile;

// Starts as {0}. Both lists are in the order of declaration.
typedef struct {
    Arena arena;
    InputFile *inputs, *last_input;
    OutputFile *outputs, *last_output;
    int count;
} FileSet;

// Both declare the file `path` under `folder`, and return NULL on failure.
const InputFile *file_set_add_input(FileSet *files, const char *folder, const char *path,
                                    Error *error);
OutputFile *file_set_add_output(FileSet *files, const char *folder, const char *path, Error *error);

// Call it when the contents are complete. It compares them with the file on disk.
bool output_file_finish(OutputFile *file, Error *error);

// Replaces the outputs that changed: all of them, or on failure none.
bool file_set_write(const FileSet *files, LastStep last_step, Error *error);

// Writes nothing. STATUS_CHECK_FAILED if any output is stale or missing, with a note for each.
bool file_set_check(const FileSet *files, Notes *notes, Error *error);

void file_set_free(FileSet *files);
