#pragma once

#include "base/json_writer.h"

static inline void write_numbers(JsonWriter *json, const char *key, const double *values, int count)
{
    json_begin_array(json, key);
    for (int i = 0; i < count; i++) {
        json_number(json, NULL, values[i]);
    }
    json_end_array(json);
}
