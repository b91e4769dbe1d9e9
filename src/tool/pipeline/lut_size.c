#include "tool/pipeline/lut_size.h"

#include <math.h>

#include "core/table/fitted.h"

enum {
    // Beyond this, the texels are far finer than the grid that measures them.
    LARGEST_SIDE = 4 * SAMPLED_GRID,
    // The error does not fall evenly with the size, so a few smaller sizes are tried past a
    // failure.
    PATIENCE = 3,
};

// Whether an earlier image of the table holds the same values as this one.
static bool rounds_as_earlier(const LutConfig *lut, const Output *image)
{
    for (const Output *other = lut->outputs.items; other < image; other++) {
        if (!other->language && encode_type(&other->image) == encode_type(&image->image) &&
            other->image.encoding == image->image.encoding) {
            return true;
        }
    }
    return false;
}

bool lut_stored_error(const LutConfig *lut, const Table *table, const Table *truth,
                      SampledError *worst, Error *error)
{
    const Layout *layout = &table->layout;
    Image image = {layout->width, layout_row_count(layout), layout->convention.channel_count,
                   table->values};
    bool has_image = false;
    bool ok = true;
    for (int i = 0; ok && i < lut->outputs.count; i++) {
        const Output *output = &lut->outputs.items[i];
        if (output->language || rounds_as_earlier(lut, output)) {
            continue;
        }
        Arena scratch = {0};
        Table stored = {*layout, image_round(&image, &output->image, &scratch, error)};
        ok = stored.values != NULL;
        if (ok) {
            SampledError found = table_sampled_error(&stored, truth);
            *worst = !has_image || found.max > worst->max ? found : *worst;
            has_image = true;
        }
        arena_free(&scratch);
    }
    if (!has_image) {
        *worst = table_sampled_error(table, truth);
    }
    return ok;
}

typedef struct {
    int side[2];
} Size;

typedef struct {
    const LutConfig *lut;
    const Table *truth;
    Compute compute;
    Error *error;
    bool failed;       // Then every size counts as too small, and the search runs out.
    SampledError last; // Of the size that was tried last.
} SizeSearch;

static bool is_within(SizeSearch *search, Size size)
{
    const LutConfig *lut = search->lut;
    Layout layout = lut->layout;
    layout.width = size.side[0];
    layout.height = size.side[1];
    Arena scratch = {0};
    Table table;
    search->failed =
        search->failed ||
        !table_bake(&layout, &lut->method, &search->compute, &scratch, &table, search->error) ||
        !lut_stored_error(lut, &table, search->truth, &search->last, search->error);
    arena_free(&scratch);
    return !search->failed && search->last.max <= lut->tolerance;
}

// Bisects one side of a size that is within the tolerance, or both for a `side` of -1.
static Size shrink(SizeSearch *search, Size size, int side)
{
    int too_few = 0;
    for (int enough = size.side[max_int(side, 0)]; enough - too_few > 1;) {
        int middle = (too_few + enough) / 2;
        Size tried = {{side == 1 ? size.side[0] : middle, side == 0 ? size.side[1] : middle}};
        if (is_within(search, tried)) {
            size = tried;
            enough = middle;
        } else {
            too_few = middle;
        }
    }
    return size;
}

static int area(Size size)
{
    return size.side[0] * size.side[1];
}

// More texels along one side may save many along the other.
static Size trade_sides(SizeSearch *search, Size square)
{
    static const double growths[] = {1, 1.06, 1.15, 1.3, 1.6};
    Size best = square;
    for (int side = 0; side < 2; side++) {
        for (size_t i = 0; i < COUNT_OF(growths); i++) {
            Size tried;
            tried.side[side] = min_int((int)ceil(square.side[side] * growths[i]), LARGEST_SIDE);
            tried.side[!side] = (area(best) - 1) / tried.side[side];
            if (tried.side[!side] > 0 && is_within(search, tried)) {
                best = shrink(search, tried, !side);
            }
        }
    }
    return best;
}

static Size trim(SizeSearch *search, Size best)
{
    for (int attempt = 0; attempt < 2 * PATIENCE; attempt++) {
        Size tried = best;
        tried.side[attempt % 2] -= 1 + attempt / 2;
        if (tried.side[attempt % 2] > 0 && is_within(search, tried)) {
            best = tried;
            attempt = -1;
        }
    }
    return best;
}

bool lut_choose_size(const LutConfig *lut, const Table *truth, const Compute *compute,
                     Layout *layout, Error *error)
{
    SizeSearch search = {lut, truth, compute_without_progress(compute), .error = error};
    Size size = {{1, 1}};
    while (!is_within(&search, size)) {
        if (search.failed) {
            return false;
        }
        if (size.side[0] == LARGEST_SIDE) {
            const SampledError *last = &search.last;
            return FAIL_CHECK(error,
                              "no size is within the tolerance of %g: at %d x %d, %s is still off "
                              "by %.2g at n_dot_v = %.4g, roughness = %.4g; raise the tolerance, "
                              "store a finer type, or use the axes of the preset compact",
                              lut->tolerance, LARGEST_SIDE, LARGEST_SIDE, last->channel->entry.name,
                              last->max, last->where.n_dot_v, last->where.roughness);
        }
        size.side[0] = size.side[1] = 2 * size.side[0];
    }
    size = trim(&search, trade_sides(&search, shrink(&search, size, -1)));
    layout->width = size.side[0];
    layout->height = size.side[1];
    return !search.failed;
}

bool lut_halfway_error(const LutConfig *lut, const Table *table, const Compute *compute,
                       SampledError *worst, Error *error)
{
    Layout halfway = sampled_layout(&table->layout);
    halfway.convention.grid = catalog_find(&GRIDS, "ends");
    halfway.width = halfway.height = SAMPLED_GRID + 1;
    Method exact = method_exact();
    Arena scratch = {0};
    Table truth;
    bool ok = table_integrate(&halfway, &exact, compute, &scratch, &truth, error) &&
              lut_stored_error(lut, table, &truth, worst, error);
    arena_free(&scratch);
    return ok;
}
