// From a tidy text to settings. json_tree_cjson.c does it, or json_tree_plain.c in a build without
// cJSON.
#pragma once

#include "tool/config/json_tidy.h"
#include "tool/config/setting.h"

// A tidy text is valid, so only memory can fail.
Setting *json_tree(const TidyJson *tidy, Arena *arena, Error *error);
