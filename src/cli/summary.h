// What a bake found, and what became of its files.
#pragma once

#include "pipeline/bake.h"

void summary_write_text(const Bake *bake, Buffer *out);
void summary_write_files_text(const Bake *bake, Buffer *out);

// The members of an open object.
void summary_write_json(const Bake *bake, JsonWriter *json);
void summary_write_files_json(const Bake *bake, JsonWriter *json);

static inline const char *parcel_outcome(const Bake *bake, const Parcel *parcel)
{
    if (parcel->before == FILE_SAME) {
        return "unchanged";
    }
    if (bake->options.only_check) {
        return parcel->before == FILE_MISSING ? "missing" : "stale";
    }
    return "written";
}
