#include <fcntl.h>
#include <io.h>
#include <stdlib.h>
#include <wchar.h>
#include <windows.h>

#include <shellapi.h> // After windows.h, which it needs.

#include "support/os/process.h"
#include "support/os/wide_text.h"

bool process_prepare(int *argc, char ***argv)
{
    // Otherwise each line would end in CR LF, and the bytes differ from other systems'.
    _setmode(_fileno(stdout), _O_BINARY);
    _setmode(_fileno(stderr), _O_BINARY);

    // Those that main gets have lost every character that the user's code page lacks.
    int count = 0;
    wchar_t **wide = CommandLineToArgvW(GetCommandLineW(), &count);
    char **words = wide ? calloc((size_t)count + 1, sizeof *words) : NULL;
    bool ok = words != NULL;
    for (int i = 0; ok && i < count; i++) {
        words[i] = text_from_wide(wide[i]);
        ok = words[i] != NULL;
    }
    LocalFree(wide);
    *argc = count;
    *argv = words;
    return ok;
}

double process_seconds(void)
{
    return 1e-3 * (double)GetTickCount64();
}

static HANDLE handle_of(FILE *stream)
{
    return (HANDLE)_get_osfhandle(_fileno(stream));
}

bool stream_is_terminal(FILE *stream)
{
    DWORD mode;
    return GetConsoleMode(handle_of(stream), &mode) &&
           SetConsoleMode(handle_of(stream), mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
}

// A console would take bytes to be in its own code page.
bool stream_print(FILE *stream, const char *text)
{
    DWORD unused;
    wchar_t *wide = GetConsoleMode(handle_of(stream), &unused) ? text_to_wide(text) : NULL;
    bool printed = wide ? WriteConsoleW(handle_of(stream), wide, (DWORD)wcslen(wide), &unused, NULL)
                        : fputs(text, stream) >= 0 && fflush(stream) == 0;
    free(wide);
    return printed;
}
