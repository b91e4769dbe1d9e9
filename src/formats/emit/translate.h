// From the small part of GLSL that emitters write to any dialect.
//
// The text has one statement a line, with braces on lines of their own, single spaces, and
// `saturate`, `atan2` and WGSL's `select` as built-ins. These lines are reshaped, and the others
// only have their words respelt:
//
//   TYPE name(TYPE name, ...)      const TYPE name = value;
//   TYPE name;                     TYPE name = value;
//
// A comment is a whole line, and is copied.
#pragma once

#include "formats/emit/dialect.h"
#include "support/base/buffer.h"

enum {
    LINE_WIDTH = 100
};

// Every line of `glsl` ends in a newline. Long statements are wrapped.
void translate(const Dialect *dialect, const char *glsl, Buffer *out);
