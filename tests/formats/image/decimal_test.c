#include "formats/image/decimal.h"

#include <math.h>
#include <string.h>

#include "helpers/helpers.h"
#include "support/base/half.h"

static void assert_printed_as_by_printf(float value)
{
    Buffer quick = {0};
    Buffer slow = {0};
    decimal_print(&quick, value);
    buffer_print_float(&slow, value);
    if (strcmp(buffer_text(&quick), buffer_text(&slow)) != 0) {
        cr_assert_fail("%s for %s", buffer_text(&quick), buffer_text(&slow));
    }
    buffer_free(&quick);
    buffer_free(&slow);
}

Test(image, quick_decimals_are_those_of_printf)
{
    const uint32_t prime_stride = 20011;
    for (uint32_t bits = float_bits(1e-15f); bits < float_bits(4); bits += prime_stride) {
        assert_printed_as_by_printf(float_from_bits(bits));
    }
    for (int exponent = -50; exponent <= 0; exponent++) {
        const float edges[] = {ldexpf(1, exponent), ldexpf(3, exponent), powf(10, (float)exponent)};
        for (size_t i = 0; i < COUNT_OF(edges); i++) {
            assert_printed_as_by_printf(nextafterf(edges[i], -1));
            assert_printed_as_by_printf(edges[i]);
            assert_printed_as_by_printf(nextafterf(edges[i], 4));
        }
    }
}
