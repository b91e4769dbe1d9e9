#include "helpers/helpers.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

Arena test_arena;
Error test_error;

void assert_failed(bool failed, Status status, const char *words)
{
    cr_assert(failed, "expected an error with \"%s\"", words);
    cr_assert(strstr(test_error.message, words), "no \"%s\" in: %s", words, test_error.message);
    cr_assert_eq(test_error.status, status, "wrong status for: %s", test_error.message);
}

void assert_near(double actual, double expected, double tolerance, const char *what,
                 const char *file, int line)
{
    if (!(fabs(actual - expected) <= tolerance)) {
        cr_assert_fail("%s:%d: %s is %.12g, not within %g of %.12g", file, line, what, actual,
                       tolerance, expected);
    }
}

static Bytes read_under(const char *folder, const char *path)
{
    FILE *file = fopen(arena_printf(&test_arena, &test_error, "%s/%s", folder, path), "rb");
    if (!file) {
        return (Bytes){0};
    }
    fseek(file, 0, SEEK_END);
    size_t size = (size_t)ftell(file);
    rewind(file);
    uint8_t *data = arena_alloc(&test_arena, size + 1, 1, &test_error);
    Bytes bytes = {data, fread(data, 1, size, file)};
    fclose(file);
    return bytes;
}

Bytes read_project_file(const char *path)
{
    Bytes bytes = read_under(SOURCE_DIR, path);
    cr_assert_not_null(bytes.data, "cannot read %s", path);
    return bytes;
}

Bytes read_shared_file(const char *path)
{
    Bytes bytes = read_under(SOURCE_DIR "/../shared", path);
    if (!bytes.data) {
        cr_skip_test("../shared/%s is absent", path);
    }
    return bytes;
}
