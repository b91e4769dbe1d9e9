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
    TextPlace place; // That of its key, if it has one.
    // cJSON reads numbers through localeconv, which races with a host's other threads. So they are
    // read here, and stand as null in the text.
    bool is_number;
    double number;
} JsonValue;

typedef struct {
    Buffer text;
    Buffer values; // A JsonValue for each, in order.
} TidyJson;        // Starts as {0}. Free both buffers, after a failure too.

bool json_tidy(const char *text, TidyJson *tidy, Error *error);
