// The parts of a reading, in words.
#pragma once

#include "inspect/storage.h"

const char *slot_name(const ImageInfo *info, int slot); // Such as "red".

// Such as "smooth" for the near end, and "rough" for the far one.
const char *axis_end_name(const Axis *axis, bool is_far_end);

// What `reading` has that `base` has not, such as "grid ends, first row rough".
void reading_describe_difference(const Reading *reading, const Reading *base, Buffer *out);
