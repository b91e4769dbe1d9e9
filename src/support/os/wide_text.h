// Between our UTF-8 and the UTF-16 of Windows. Each result is the caller's to free. NULL, with
// errno set, means that memory ran out.
#pragma once

#include <stddef.h>

wchar_t *text_to_wide(const char *text);
char *text_from_wide(const wchar_t *wide);
