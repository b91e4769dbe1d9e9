// Cubic interpolation on [-1, 1], through the four points of Gauss-Legendre quadrature.
#pragma once

#define INNER_KNOT 0.33998104f
#define OUTER_KNOT 0.86113631f

static const float GAUSS_KNOTS[4] = {-OUTER_KNOT, -INNER_KNOT, INNER_KNOT, OUTER_KNOT};

// Lagrange's basis polynomial of the knot `own`, where `other` is the other positive knot, given
// the powers of x: (x + own) (x^2 - other^2), scaled to be 1 at `own`. It is linear in the powers,
// so their means over an interval give its mean.
#define LAGRANGE_OF_POWERS(own, other, x, x2, x3)                                                  \
    (((x3) + (own) * (x2) - ((other) * (other)) * ((x) + (own))) *                                 \
     (0.5f / ((own) * ((own) * (own) - (other) * (other)))))

// That knot's weight in a value interpolated at x, and equally the part of a light at x that goes
// to the knot.
#define LAGRANGE(own, other, x) LAGRANGE_OF_POWERS(own, other, x, (x) * (x), (x) * (x) * (x))

// F(own, other, ...) for each of the four knots in turn.
#define FOR_EACH_KNOT(F, ...)                                                                      \
    F(-OUTER_KNOT, INNER_KNOT, __VA_ARGS__), F(-INNER_KNOT, OUTER_KNOT, __VA_ARGS__),              \
        F(INNER_KNOT, OUTER_KNOT, __VA_ARGS__), F(OUTER_KNOT, INNER_KNOT, __VA_ARGS__)
