// printf and strtod follow the host program's locale, and our files always use a decimal point.
// The library's entry points and worker threads run inside this scope, so other code need not care.
#pragma once

#include "support/base/common.h"

typedef struct {
    void *plain;
    void *previous;
    int previous_mode; // On Windows: whether the thread had a locale of its own.
} LocaleScope;

// Puts the calling thread in the "C" locale. False, with nothing to leave, when memory ran out.
bool locale_enter_plain(LocaleScope *scope);
void locale_leave(const LocaleScope *scope);
