// What the public functions share: the options, the C locale, the callbacks and the result's
// memory.
#pragma once

#include "api/splitsum.h"
#include "tool/pipeline/bake.h"

// Fills in `result`, which starts as zeros and may point into the bake.
typedef bool Work(Bake *bake, const void *argument, void *result, Error *error);

typedef struct {
    Work *work;
    const void *argument; // The function's first.
    size_t result_size;   // 0 for ss_bake, which alone has files and no result.
    bool has_no_receiver; // The caller passed NULL for the address of the result.
} Request;

// Returns the result, or NULL if there is none.
void *call_run(Request request, const ss_options *options, ss_status *status, ss_error *error);

void call_free_result(void *result); // Takes NULL too.

// A JSON object, or an empty one for NULL. Returns NULL on failure.
Setting *settings_parse(const char *json, Bake *bake, Error *error);

// Each adds a struct's member to the settings as the key of that name, unless it is NULL or 0.
bool settings_add_text(Setting *root, const char *key, const char *text, Bake *bake, Error *error);
bool settings_add_number(Setting *root, const char *key, double number, Bake *bake, Error *error);

bool settings_refuse_files(bool names_files, Error *error);
