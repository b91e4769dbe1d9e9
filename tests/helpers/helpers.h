// What unit tests share.
#pragma once

#include <criterion/criterion.h>

#include "support/base/arena.h"
#include "support/base/buffer.h"

// Criterion runs each test in a process of its own, so each starts with these empty.
extern Arena test_arena;
extern Error test_error;

// A call that reports through test_error succeeds, or fails with this status and these words.
#define ASSERT_OK(call) cr_assert(call, "%s", test_error.message)
#define ASSERT_FAILS(call, status, words) assert_failed(!(call), status, words)
void assert_failed(bool failed, Status status, const char *words);

#define ASSERT_NEAR(actual, expected, tolerance)                                                   \
    assert_near(actual, expected, tolerance, #actual, __FILE__, __LINE__)
void assert_near(double actual, double expected, double tolerance, const char *what,
                 const char *file, int line);

// A file's bytes and a NUL, by its path from the project's root.
Bytes read_project_file(const char *path);

// The same for other people's files, kept outside the project. Skips the test where they are
// absent.
Bytes read_shared_file(const char *path);
