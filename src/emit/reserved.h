// The words that emitted code may not declare.
#pragma once

#include "emit/dialect.h"

// Whether it is a keyword, a built-in or a well-known macro. With an underscore after it, it is
// none. Shader languages share one list, since engines translate between them.
bool is_reserved(const Dialect *dialect, const char *word);

// The same for a local variable, which may hide a built-in that no emitted function calls.
bool is_reserved_locally(const Dialect *dialect, const char *word);

// Whether it starts as nothing in a shader may, or would with an underscore after it: gl_, say.
bool has_reserved_start(const char *word);
