// Writes JSON into a buffer. cJSON only reads here: the doubles that it prints do not round-trip.
#pragma once

#include "support/base/buffer.h"

typedef struct {
    Buffer *out;
    bool one_line;
    int depth;
    bool after_value;
    bool closes_on_line;
} JsonWriter; // Starts as {.out = &buffer}.

// `key` is NULL for an array's element and for the outermost value.
void json_begin_object(JsonWriter *json, const char *key);
void json_end_object(JsonWriter *json);
void json_begin_array(JsonWriter *json, const char *key);
void json_end_array(JsonWriter *json);

void json_string(JsonWriter *json, const char *key, const char *value); // NULL is null.
void json_number(JsonWriter *json, const char *key, double value);      // Not finite is null.
void json_float(JsonWriter *json, const char *key, float value);        // In a float's digits.
void json_bool(JsonWriter *json, const char *key, bool value);
void json_numbers(JsonWriter *json, const char *key, const double *values, int count); // An array.
