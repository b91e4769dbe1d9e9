#include "support/os/locale.h"

#include <locale.h>
#ifdef __APPLE__
#include <xlocale.h>
#endif

#ifdef _WIN32

#include <stdlib.h>
#include <string.h>

// The old C library of Windows has one locale for all threads, so a plain one is left alone.
bool locale_enter_plain(LocaleScope *scope)
{
    *scope = (LocaleScope){0};
    const char *current = setlocale(LC_NUMERIC, NULL);
    if (strcmp(current, "C") == 0) {
        return true;
    }
    scope->previous = _strdup(current);
    if (scope->previous) {
        scope->previous_mode = _configthreadlocale(_ENABLE_PER_THREAD_LOCALE);
        setlocale(LC_NUMERIC, "C");
    }
    return scope->previous != NULL;
}

void locale_leave(const LocaleScope *scope)
{
    if (scope->previous) {
        setlocale(LC_NUMERIC, scope->previous);
        free(scope->previous);
    }
    if (scope->previous_mode == _DISABLE_PER_THREAD_LOCALE) {
        _configthreadlocale(_DISABLE_PER_THREAD_LOCALE);
    }
}

#else

bool locale_enter_plain(LocaleScope *scope)
{
    scope->plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!scope->plain) {
        return false;
    }
    scope->previous = uselocale(scope->plain);
    return true;
}

void locale_leave(const LocaleScope *scope)
{
    uselocale(scope->previous);
    freelocale(scope->plain);
}

#endif
