// What each emitted JSON file has in common.
#pragma once

#include "support/base/json_writer.h"

// Opens the outermost object, with "generator" and "name".
static inline JsonWriter json_file_begin(const char *name, Buffer *out)
{
    JsonWriter json = {.out = out};
    json_begin_object(&json, NULL);
    json_string(&json, "generator", "splitsum " SPLITSUM_VERSION);
    json_string(&json, "name", name);
    return json;
}

static inline bool json_file_finish(JsonWriter *json, Error *error)
{
    json_end_object(json);
    return buffer_check(json->out, error);
}
