// Compares tables of fitted lobes, such as ltc_matrix. Two good fits can have very different
// entries, so no entry is compared: each table is scored by its lobes' distance from the BRDF's.
//
// Only the sampled set is filled. It has the table and then each candidate, with a fresh fit in
// place of the true integral.
#pragma once

#include "tool/compare/comparison.h"

// As comparison_run, and the parts of its text and JSON that differ.
bool lobes_compare(const ComparisonSpec *spec, const Compute *compute, Arena *arena,
                   Comparison *comparison, Error *error);
void lobes_write_text(const Comparison *comparison, Buffer *out);
void lobes_write_json(const Comparison *comparison, JsonWriter *json);

// A score's distances at the preview's points are its errors in this channel.
#define LOBE_MAP_CHANNEL CHANNEL_LTC_M00
