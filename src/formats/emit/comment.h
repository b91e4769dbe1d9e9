// Prints untrusted text as line comments, which it cannot end or extend in any language.
#pragma once

#include "support/base/buffer.h"

// Wraps the text at spaces. With a label, the text is indented to stand beside it.
void comment_print(const char *label, const char *text, Buffer *out);
