// A run's files. All are declared before any work, so that clashes are refused at once; all are
// held in memory until the run has succeeded; and only those that changed are written.
#pragma once

#include "base/arena.h"
#include "base/notes.h"
#include "image/encode.h"
#include "os/file_reading.h"
#include "os/file_replacing.h"

enum {
    MAX_FILES = 8192
};

typedef struct Parcel {
    const char *path; // As the user would name it from the current folder.
    const char *resolved;
    bool is_input;
    struct Parcel *next;

    // Of an output, once it is filled.
    FileMatch before;
    Buffer contents;       // Dropped where the file has them already.
    const PixelType *type; // NULL unless it is an image.
    double rounding_error;
    const char *first_row; // In words, where a table's file has the other row order.
} Parcel;

typedef struct {
    Arena arena;
    Parcel *first, *last;
    int count;
} Delivery; // Starts as {0}.

// Both return NULL on failure. The paths are `path` under `folder`.
const Parcel *delivery_add_input(Delivery *delivery, const char *folder, const char *path,
                                 Error *error);
Parcel *delivery_add_output(Delivery *delivery, const char *folder, const char *path, Error *error);

// Call it when the parcel's contents are complete.
bool parcel_seal(Parcel *parcel, Error *error);

bool delivery_write(const Delivery *delivery, LastStep last_step, Error *error);

// Writes nothing. STATUS_CHECK_FAILED if any output is stale or missing, with a note for each.
bool delivery_check(const Delivery *delivery, Notes *notes, Error *error);

void delivery_free(Delivery *delivery);
