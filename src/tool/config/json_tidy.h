// Turns hand-written JSON into the strict JSON that cJSON reads.
//
// Comments and trailing commas are dropped, and the lone backslashes of a Windows path are doubled.
// cJSON reports neither a value's line nor the cause of a syntax error, so both are found here.
#pragma once

#include "support/base/text.h"

enum {
    MAX_JSON_DEPTH = 32
};

typedef struct {
    TextPlace place; // For an object's member, the place of its key.
    // cJSON reads numbers through localeconv, which races with a host's other threads. So they are
    // read here, and replaced by null in the text.
    bool is_number;
    double number;
} JsonValue;

typedef struct {
    Buffer text;
    Buffer values; // One JsonValue for each value in the text, in order.
} TidyJson;        // Starts as {0}. Free both buffers, after a failure too.

bool json_tidy(const char *text, TidyJson *tidy, Error *error);
