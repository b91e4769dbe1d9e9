// From JSON as people write it to JSON as cJSON reads it.
//
// Comments and trailing commas are dropped, and the lone backslashes of a Windows path are doubled.
// Since cJSON tells neither where a value stood nor why a text is wrong, both are found out here.
#pragma once

#include "base/text.h"

enum {
    MAX_JSON_DEPTH = 32
};

typedef struct {
    Buffer text;
    Buffer places; // A TextPlace for each value, in order: that of its key, if it has one.
} TidyJson;        // Starts as {0}. Free both buffers, after a failure too.

bool json_tidy(const char *text, TidyJson *tidy, Error *error);
