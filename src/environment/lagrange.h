// Cubic interpolation along a run of pixels or texels, through the run's four Gauss points.
#pragma once

#include <math.h>

#include "base/common.h"
#include "base/portable_math.h"

enum {
    KNOT_COUNT = 4
};

typedef struct {
    float at[KNOT_COUNT];
} Knots;

typedef struct {
    Knots knots; // In cells: the first one's centre is 0.5.
    float inverse_products[KNOT_COUNT];
} Basis;

// The zeros of the fourth polynomial that is orthogonal over `count` cell centres (Gram's). With
// no more cells than knots, the knots are the centres themselves.
static inline Knots gauss_knots(int first, int count)
{
    float n2 = (float)square(max_int(count, KNOT_COUNT));
    float centre = (float)first + 0.5f * (float)max_int(count, KNOT_COUNT);
    float mean = (3 * n2 - 13) / 28;
    float spread = sqrtf(mean * mean - 3 * (n2 - 1) * (n2 - 9) / 560);
    float inner = sqrtf(mean - spread);
    float outer = sqrtf(mean + spread);
    return (Knots){{centre - outer, centre - inner, centre + inner, centre + outer}};
}

static inline float product_of_others(const Knots *knots, int own, float x)
{
    float product = 1;
    for (int other = 1; other < KNOT_COUNT; other++) {
        product *= x - knots->at[(own + other) % KNOT_COUNT];
    }
    return product;
}

static inline Basis basis_over(int first, int count)
{
    Basis basis = {.knots = gauss_knots(first, count)};
    for (int j = 0; j < KNOT_COUNT; j++) {
        basis.inverse_products[j] = 1 / product_of_others(&basis.knots, j, basis.knots.at[j]);
    }
    return basis;
}

// Each knot's share of a value at `x`; equally, how a light at `x` is divided among the knots.
static inline Knots basis_shares(const Basis *basis, float x)
{
    Knots shares;
    for (int j = 0; j < KNOT_COUNT; j++) {
        shares.at[j] = product_of_others(&basis->knots, j, x) * basis->inverse_products[j];
    }
    return shares;
}
