// A file of code as it is being written: comments, and GLSL as translate.h takes it.
#pragma once

#include "formats/emit/identifier.h"
#include "formats/emit/language.h"
#include "support/base/buffer.h"

typedef struct {
    const Dialect *dialect;
    const char *name; // As the user wrote it.
    Identifier stem;  // What the code's own names start with.
    Buffer heading;
    Buffer glsl;
} Code;

// Starts the heading with "name: title".
Code code_begin(const Language *language, const char *name, const char *title);

// An item of the heading. The text may be untrusted: it is wrapped, and stays inside the comment.
PRINTF_LIKE(3, 4) void code_heading(Code *code, const char *label, const char *format, ...);

// The same, for text that was built up in a buffer, which it frees.
void code_heading_from(Code *code, const char *label, Buffer *text);

// Adds GLSL, with the stem in place of each `@`.
PRINTF_LIKE(2, 3) void code_print(Code *code, const char *format, ...);

void code_number(Code *code, float value); // A literal that reads back as the same float.

void code_discard(Code *code);

// Each appends to `out` and frees the code. A whole file has the heading, and an include guard that
// `contents`, one word, tells apart from that of other code of this name.
bool code_finish(Code *code, const char *contents, Buffer *out, Error *error);
bool code_finish_unguarded(Code *code, Buffer *out, Error *error);
