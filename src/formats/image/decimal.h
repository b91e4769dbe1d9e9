// Fast printing of floats, for tables with millions of values.
#pragma once

#include "support/base/buffer.h"

// The text of buffer_print_float, without its printf and strtof for the values that tables hold.
void decimal_print(Buffer *out, float value);
