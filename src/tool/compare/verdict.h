// Turns a comparison's figures into a verdict.
#pragma once

#include "tool/compare/comparison.h"

// From the scores, fills in the tolerance, which scores meet it, the answer and the verdict.
bool comparison_judge(Comparison *comparison, Arena *arena, Error *error);
