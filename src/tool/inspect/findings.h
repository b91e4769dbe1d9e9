// What is wrong with a table, in plain words, and what to do about it.
#pragma once

#include "tool/inspect/inspect.h"

// Adds the findings to an inspection that is otherwise complete, the most serious first.
bool list_findings(const Storage *storage, const LutRecipe *recipe, Arena *arena,
                   Inspection *inspection, Error *error);
