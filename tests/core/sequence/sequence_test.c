#include <math.h>

#include "core/sequence/gauss_legendre.h"
#include "core/sequence/sequence.h"
#include "helpers/helpers.h"

// Each of the columns x rows cells holds exactly one point.
static void assert_one_in_each_cell(const char *name, int columns, int rows)
{
    const Sequence *sequence = catalog_find(&SEQUENCES, name);
    PointSet set = {columns * rows, .random = {5}};
    int *seen = arena_alloc(&test_arena, set.count, sizeof *seen, &test_error);
    for (int i = 0; i < set.count; i++) {
        Point point = sequence->point(&set, i);
        ASSERT_NEAR(seen[(int)(point.w * rows) * columns + (int)(point.u * columns)]++, 0, 0);
    }
}

Test(sequence, hammersley_fills_every_binary_grid)
{
    for (int columns = 1; columns <= 1024; columns *= 2) {
        assert_one_in_each_cell("hammersley", columns, 1024 / columns);
    }
}

Test(sequence, stratified_fills_the_square_grid)
{
    assert_one_in_each_cell("stratified", 30, 30);
}

Test(sequence, any_count_stays_inside_the_square_and_random_points_are_unbiased)
{
    for (size_t s = 0; s < SEQUENCES.count; s++) {
        const Sequence *sequence = catalog_row(&SEQUENCES, s);
        for (int count = 1; sequence->point && count < 24; count++) {
            PointSet set = {count, POINTS_WITH_FLIPPED_DIGITS, .random = {count}};
            double sum = 0;
            for (int i = 0; i < count * 16000; i++) {
                Point point = sequence->point(&set, i % count);
                ASSERT_NEAR(fmax(fabs(point.u - 0.5), fabs(point.w - 0.5)), 0, 0.5 - 1e-12);
                sum += point.u * point.w * point.w;
            }
            if (sequence->is_seeded) {
                ASSERT_NEAR(sum / (count * 16000), 1.0 / 6, 0.01);
            }
        }
    }
}

Test(sequence, gauss_legendre_is_exact_up_to_its_degree)
{
    const int counts[] = {1, 2, 5, 16, 40, MAX_GAUSS_NODES};
    for (size_t c = 0; c < COUNT_OF(counts); c++) {
        GaussRule rule = gauss_legendre(counts[c]);
        for (int degree = 0; degree < 2 * rule.count; degree++) {
            double sum = 0;
            for (int i = 0; i < rule.count; i++) {
                sum += rule.weights[i] * pow(rule.nodes[i], degree);
            }
            ASSERT_NEAR(sum, 1.0 / (degree + 1), 1e-13);
        }
    }
}
