#include "os/locale.h"

#include <locale.h>

#ifdef _WIN32

#include <stdlib.h>
#include <string.h>

bool locale_enter_plain(LocaleScope *scope)
{
    _configthreadlocale(_ENABLE_PER_THREAD_LOCALE);
    scope->previous = _strdup(setlocale(LC_NUMERIC, NULL));
    return scope->previous && setlocale(LC_NUMERIC, "C");
}

void locale_leave(const LocaleScope *scope)
{
    setlocale(LC_NUMERIC, scope->previous);
    free(scope->previous);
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
