// Tables and fits with known errors, for the tests of comparisons and reports.
#pragma once

#include "helpers/helpers.h"
#include "tool/compare/comparison.h"

// Each fills in what it is not told from convention_default().
Layout layout_of(int width, int height);
Layout layout_with(Layout layout, const ChannelId *channels, int count);

Table *exact_table(Layout layout);

// Holds a = 0.5 n_dot_v and b = 0.25 roughness, which bilinear filtering reproduces, and sheen = 2.
Table *plane_table(Layout layout);

// Of a and b, or of one channel, as written. Each has a parameter k = 1.
const Fit *split_sum_fit(const char *a, const char *b);
const Fit *channel_fit(ChannelId channel, const char *expression);

Candidate fit_candidate(const char *name, const Fit *fit);

// Of a table named "lut", without a limit.
const Comparison *compare_with(const Table *table, const Candidate *candidates, int count);
