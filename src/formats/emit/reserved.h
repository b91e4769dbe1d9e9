// The words that emitted code may not declare.
#pragma once

#include "formats/emit/dialect.h"

// Whether the word is a keyword, a built-in or a well-known macro. Appending an underscore always
// frees it. Shader languages share one list, since engines translate between them.
bool is_reserved(const Dialect *dialect, const char *word);

// The same for a local variable, which may hide a built-in that no emitted function calls.
bool is_reserved_locally(const Dialect *dialect, const char *word);

// Whether the word has a prefix that shaders reserve, such as gl_, or would with an underscore
// appended.
bool has_reserved_start(const char *word);
