// Anyone's text as line comments that end where they seem to, in every language.
#pragma once

#include "base/buffer.h"

// Wraps the text at spaces. With a label, the text is indented to stand beside it.
void comment_print(const char *label, const char *text, Buffer *out);
