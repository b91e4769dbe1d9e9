// A table's sampled error as its files store it, and the size that a tolerance needs.
#pragma once

#include "core/table/sampled_error.h"
#include "tool/config/config.h"

// That of the worst among the table's image files, or of its floats if it has none.
bool lut_stored_error(const LutConfig *lut, const Table *table, const Table *truth,
                      SampledError *worst, Error *error);

// Sets the layout's size to the smallest that is found within lut->tolerance. `truth` is from
// sampled_truth.
bool lut_choose_size(const LutConfig *lut, const Table *truth, const Compute *compute,
                     Layout *layout, Error *error);

// The same, halfway between the grid's points. It shows whether they happen to flatter the table.
bool lut_halfway_error(const LutConfig *lut, const Table *table, const Compute *compute,
                       SampledError *worst, Error *error);
