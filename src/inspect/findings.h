// What is wrong with a table, in plain words, and what to do about it.
#pragma once

#include "inspect/inspect.h"

// Adds the findings to an inspection that is otherwise complete, the gravest first.
bool list_findings(const Storage *storage, const Claim *claim, Arena *arena, Inspection *inspection,
                   Error *error);
