// Floats as text, by the million.
#pragma once

#include "base/buffer.h"

// The text of buffer_print_float, without its printf and strtof for the values that tables hold.
void decimal_print(Buffer *out, float value);
