// The config that bakes a correct table in an inspected one's layout.
#pragma once

#include "tool/inspect/inspect.h"

ReplacementLut replacement_for(const Match *match, const ImageInfo *info);

// A whole config, whose output is named after the inspected file.
void replacement_write_json(const ReplacementLut *replacement, const char *name, JsonWriter *json,
                            const char *key);
