#include "core/sequence/sequence.h"

#include <math.h>

// The bits of `index`, mirrored about the binary point.
static double radical_inverse(uint32_t index)
{
    uint32_t bits = index << 16 | index >> 16;
    bits = (bits & 0x00ff00ff) << 8 | (bits >> 8 & 0x00ff00ff);
    bits = (bits & 0x0f0f0f0f) << 4 | (bits >> 4 & 0x0f0f0f0f);
    bits = (bits & 0x33333333) << 2 | (bits >> 2 & 0x33333333);
    bits = (bits & 0x55555555) << 1 | (bits >> 1 & 0x55555555);
    return bits * 0x1p-32;
}

static Point hammersley_point(PointSet *set, int index)
{
    // Flipping every other digit (Halton and Zaremba 1969) takes away the points' lean toward the
    // diagonal, which costs a factor of log(count) in smooth integrals.
    uint32_t flipped = (uint32_t)index;
    for (uint32_t digit = 1;
         set->placement == POINTS_WITH_FLIPPED_DIGITS && digit < (uint32_t)set->count;
         digit <<= 2) {
        flipped ^= digit;
    }
    double half_cell = set->placement == POINTS_AT_CORNERS ? 0 : 0.5 / set->count;
    return (Point){(double)index / set->count + half_cell, radical_inverse(flipped) + half_cell};
}

// One point in each of `count` cells of equal area. So that any count works, rows may differ by
// one cell, and each is as tall as its share of the cells.
static Point stratified_point(PointSet *set, int index)
{
    int64_t count = set->count;
    int64_t rows = (int64_t)sqrt((double)count);
    int64_t row = ((index + 1) * rows - 1) / count;
    int64_t first = row * count / rows;
    int64_t cells = (row + 1) * count / rows - first;

    Point point;
    point.u = ((double)(index - first) + random_unit(&set->random)) / (double)cells;
    point.w = ((double)first + (double)cells * random_unit(&set->random)) / (double)count;
    return point;
}

static Point random_point(PointSet *set, int index)
{
    (void)index;
    Point point;
    point.u = random_unit(&set->random);
    point.w = random_unit(&set->random);
    return point;
}

static const Sequence ROWS[] = {
    {{"hammersley", "low-discrepancy points; best with a power of two"}, .point = hammersley_point},
    {{"stratified", "one random point in each cell of a grid"},
     .point = stratified_point,
     .is_seeded = true},
    {{"random", "independent random points"}, .point = random_point, .is_seeded = true},
    {{"gauss", "Gauss-Legendre quadrature in double precision; the most exact"}, .point = NULL},
};

const Catalog SEQUENCES = CATALOG_OF("sequence", ROWS);
