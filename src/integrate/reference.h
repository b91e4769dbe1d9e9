// The slow second route to every integral: tanh-sinh quadrature in double precision, with no
// sampler, Gauss rule or interpolation in common with the tables. A value takes about 0.1 ms, and
// e_avg a few ms. For many values, use table_integrate with method_exact.
#pragma once

#include "integrate/convention.h"

SplitSum reference_split_sum(const Visibility *visibility, Surface surface);

void reference_channels(const Convention *convention, Surface surface, double values[MAX_CHANNELS]);
