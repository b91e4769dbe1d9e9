// Says what a comparison's numbers mean.
#pragma once

#include "compare/comparison.h"

// From the scores, fills in the tolerance, which scores meet it, the answer and the verdict.
bool comparison_judge(Comparison *comparison, Arena *arena, Error *error);
