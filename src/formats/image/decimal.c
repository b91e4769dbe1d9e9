// A double holds every power of ten up to 1e22, and has 29 bits more than a float. So a float's
// digits come from one product, and one quotient tells whether they read back as that float.
#include "formats/image/decimal.h"

#include <math.h>
#include <string.h>

#define SMALLEST_QUICK 1e-13f // Its ninth digit is at 1e-22.

enum {
    TEXT_SIZE = 16
};

typedef struct {
    uint32_t digits; // The last is not 0.
    int places;      // The value is digits / 10^places.
} Decimal;

static Decimal shortest_decimal(float value)
{
    const double six_digits = 1e5; // Where fewer would do, these end in zeros.
    double scale = 1;
    int places = 0;
    while ((double)value * scale < six_digits ||
           (float)(rint((double)value * scale) / scale) != value) {
        scale *= 10;
        places++;
    }
    Decimal decimal = {(uint32_t)rint((double)value * scale), places};
    for (; decimal.digits % 10 == 0; decimal.places--) {
        decimal.digits /= 10;
    }
    return decimal;
}

// As %g does: 0.000123, but 1.23e-05.
static void print_fraction(Buffer *out, Decimal decimal)
{
    char text[TEXT_SIZE];
    int count = 0;
    for (uint32_t rest = decimal.digits; rest > 0; rest /= 10) {
        text[TEXT_SIZE - ++count] = (char)('0' + rest % 10);
    }
    const char *digits = text + TEXT_SIZE - count;
    int zeros = decimal.places - count;
    if (zeros < 4) {
        buffer_append(out, "0.000", strlen("0.") + (size_t)zeros);
        buffer_append(out, digits, (size_t)count);
        return;
    }
    const char exponent[] = {'e', '-', (char)('0' + (zeros + 1) / 10),
                             (char)('0' + (zeros + 1) % 10)};
    buffer_append(out, digits, 1);
    buffer_print(out, count > 1 ? "." : "");
    buffer_append(out, digits + 1, (size_t)count - 1);
    buffer_append(out, exponent, sizeof exponent);
}

void decimal_print(Buffer *out, float value)
{
    if (value >= SMALLEST_QUICK && value < 1) {
        print_fraction(out, shortest_decimal(value));
    } else {
        buffer_print_float(out, value);
    }
}
