#include <criterion/criterion.h>
#include <string.h>

#include "support/os/memory.h"

// On both sides of where huge pages begin, and of where a second one is needed.
static const size_t SIZES[] = {0, 100, (1 << 20) - 1, 1 << 20, (2 << 20) - 6, 2 << 20, 5 << 20};

Test(memory, a_dense_array_is_zero_and_whole)
{
    for (size_t i = 0; i < COUNT_OF(SIZES); i++) {
        Arena arena = {0};
        Error error = {0};
        char *bytes = arena_alloc_dense(&arena, SIZES[i], 1, &error);
        cr_assert_not_null(bytes);
        size_t zeros = 0;
        while (zeros < SIZES[i] && bytes[zeros] == 0) {
            bytes[zeros++] = 1;
        }
        cr_expect_eq(zeros, SIZES[i]);
        cr_expect_null(arena_alloc_dense(&arena, SIZE_MAX / 2 + 1, 2, &error));
        arena_free(&arena);
    }
}

Test(memory, reserving_keeps_the_text_and_appending_then_moves_nothing)
{
    for (size_t i = 0; i < COUNT_OF(SIZES); i++) {
        Buffer buffer = {0};
        buffer_print(&buffer, "header");
        buffer_reserve_dense(&buffer, SIZES[i]);
        cr_expect_str_eq(buffer_text(&buffer), "header");
        size_t capacity = buffer.capacity;
        memset(buffer_extend(&buffer, SIZES[i]), 'x', SIZES[i]);
        cr_expect_eq(buffer.capacity, capacity);
        cr_expect_eq(strlen(buffer_text(&buffer)), strlen("header") + SIZES[i]);
        buffer_free(&buffer);
    }
}
