// A lookup is a sum of texels T times tent functions, one along each axis. Least squares over
// n_dot_v and roughness, evenly weighted, gives the normal equations
//
//   (Mx x My) T = R,   M[i][j] = integral of tent i times tent j,   R = integral of f times tents
//
// The integrals are sums over one or two tables of exact values, the targets, whose equations add.
// Each M is tridiagonal and diagonally dominant, so Gauss-Seidel converges quickly. Moving each
// texel back into the integral's range as it goes solves the constrained problem.
#include "core/table/fitted.h"

#include <math.h>

#include "core/table/sampled_error.h"
#include "support/base/portable_math.h"

enum {
    FINE_TEXELS = 512, // The target has at least this many along a side.
    SWEEPS = 30,       // Each divides the error by about 2.
    // Up to this side, the points at which the sampled error is measured are a second target. They
    // then outnumber the texels 4 to 1 along each axis, so the texels cannot merely copy them.
    SMALL_TABLE = SAMPLED_GRID / 4,
};

// No table of any size follows the integrals into the corner n_dot_v = roughness = 0, where they
// have no limit. Inputs below the first measured point get this weight, so that they do not drag
// the texels beside them along. For `compact`, it halves the largest error above that point.
#define CORNER_WEIGHT 0.1

// Each cell between two texels, and each half cell at a border, gets a whole number of points.
static int fine_count(const Grid *grid, int count)
{
    int cells = max_int(grid->inset > 0 ? count : count - 1, 1);
    return cells * 2 * divide_rounding_up(FINE_TEXELS / 2, cells);
}

Layout fitted_target_layout(const Layout *layout)
{
    Layout fine = *layout;
    fine.convention.grid = convention_default().grid;
    fine.convention.flip_y = false;
    fine.convention.texel_values = TEXELS_EXACT;
    fine.width = fine_count(layout->convention.grid, layout->width);
    fine.height = fine_count(layout->convention.grid, layout->height);
    return fine;
}

static Layout measured_target_layout(const Layout *layout)
{
    Layout grid = sampled_layout(layout);
    if (layout->convention.x->input != grid.convention.x->input) {
        const Axis *x = grid.convention.y;
        grid.convention.y = grid.convention.x;
        grid.convention.x = x;
    }
    return grid;
}

// A point of a target, between texels `low` and `low` + 1.
typedef struct {
    int low;
    double weights[2]; // The two tents, times the share of the input's range that it stands for.
} TargetPoint;

typedef struct {
    TargetPoint *points;
    double (*mass)[3]; // Row i of M: its columns i - 1, i and i + 1.
} Tents;

static bool tents_create(TexelAxis texels, TexelAxis target, Arena *arena, Tents *tents,
                         Error *error)
{
    int count = target.texel_count;
    // One row more, where the last texel's missing neighbour adds its zeros.
    *tents =
        (Tents){arena_alloc(arena, (size_t)count, sizeof(TargetPoint), error),
                arena_alloc(arena, (size_t)texels.texel_count + 1, sizeof *tents->mass, error)};
    for (int i = 0; tents->points && tents->mass && i < count; i++) {
        double value = texel_axis_value(&target, i);
        double share = fabs(target.axis->value_at((i + 1.0) / count) -
                            target.axis->value_at((double)i / count));
        share *= value < 0.5 / SAMPLED_GRID ? CORNER_WEIGHT : 1;

        double index = texel_axis_index(&texels, shading_point(value, value));
        int low = (int)index;
        double blend = index - low;
        tents->points[i] = (TargetPoint){low, {share * (1 - blend), share * blend}};
        tents->mass[low][1] += share * square(1 - blend);
        tents->mass[low][2] += share * (1 - blend) * blend;
        tents->mass[low + 1][0] += share * (1 - blend) * blend;
        tents->mass[low + 1][1] += share * square(blend);
    }
    return tents->points && tents->mass;
}

typedef struct {
    const Integral *integral;
    Table *table;
    int target_count;
    Tents x[2], y[2];
    Parts *right_sides, *texels; // With a border of zeros, one texel wide.
} TexelFit;

static size_t place_of(const TexelFit *fit, int column, int row)
{
    return (size_t)(row + 1) * (size_t)(fit->table->layout.width + 2) + (size_t)(column + 1);
}

static void add_right_sides(TexelFit *fit, const Table *target)
{
    for (int row = 0; row < target->layout.height; row++) {
        for (int column = 0; column < target->layout.width; column++) {
            Parts value = {{0}};
            for (int k = 0; k < fit->integral->part_count; k++) {
                value.part[k] = (double)table_texel(target, column, row)[k];
            }
            TargetPoint x = fit->x[fit->target_count].points[column];
            TargetPoint y = fit->y[fit->target_count].points[row];
            for (int i = 0; i < 4; i++) {
                parts_add(&fit->right_sides[place_of(fit, x.low + i % 2, y.low + i / 2)],
                          x.weights[i % 2] * y.weights[i / 2], value);
            }
        }
    }
}

// The nearest value with each part in its range, and an albedo's sum at most 1. The excess is
// shared evenly among the parts that can give way.
static Parts nearest_valid(const Integral *integral, Parts wanted)
{
    double lowered_by = 0;
    Parts valid = {{0}};
    for (int pass = 0; pass <= integral->part_count; pass++) {
        double sum = 0;
        int movable = 0;
        for (int k = 0; k < integral->part_count; k++) {
            ValueRange range = integral->ranges[k];
            valid.part[k] = clamp(wanted.part[k] - lowered_by, range.low,
                                  integral->is_albedo ? HUGE_VAL : range.high);
            sum += valid.part[k];
            movable += valid.part[k] > range.low;
        }
        if (!integral->is_albedo || sum <= 1) {
            break;
        }
        lowered_by += (sum - 1) / movable;
    }
    return valid;
}

static void relax_texel(TexelFit *fit, int column, int row)
{
    double stencil[9] = {0};
    for (int i = 0; i < 9 * fit->target_count; i++) {
        stencil[i % 9] += fit->x[i / 9].mass[column][i % 3] * fit->y[i / 9].mass[row][i / 3 % 3];
    }
    Parts *texel = &fit->texels[place_of(fit, column, row)];
    *texel = (Parts){{0}};
    Parts rest = fit->right_sides[place_of(fit, column, row)];
    for (int i = 0; i < 9; i++) {
        parts_add(&rest, -stencil[i],
                  fit->texels[place_of(fit, column + i % 3 - 1, row + i / 3 - 1)]);
    }
    Parts wanted = parts_scaled(1 / stencil[4], rest);
    // The user's BRDF may gain energy, so nothing bounds its texels.
    bool is_free = fit->table->layout.convention.brdf && fit->integral->takes_own_brdf;
    *texel = is_free ? wanted : nearest_valid(fit->integral, wanted);
}

// On a grid of 2^-24, so that floats hold the parts and their sum exactly, and it stays at most 1.
static Parts rounded_down(Parts parts)
{
    for (int k = 0; k < MAX_PARTS; k++) {
        parts.part[k] = floor(parts.part[k] * 0x1p24) * 0x1p-24;
    }
    return parts;
}

static void store_texels(const TexelFit *fit)
{
    Table *table = fit->table;
    const Layout *layout = &table->layout;
    float *value = table->values;
    for (int row = 0; row < layout->height; row++) {
        for (int column = 0; column < layout->width; column++) {
            Parts parts =
                rounded_down(fit->texels[place_of(fit, column, layout_flip_row(layout, row))]);
            for (int slot = 0; slot < layout->convention.channel_count; slot++, value++) {
                const Channel *channel = layout->convention.channels[slot];
                if (channel->integral == fit->integral) {
                    *value = (float)channel_value(channel, parts);
                }
            }
        }
    }
}

// The constraints are on the integral's parts, so those are fitted, whichever sums the table holds.
static bool add_target(TexelFit *fit, Layout layout, const Method *method, const Compute *compute,
                       Arena *scratch, Error *error)
{
    Channel parts[MAX_PARTS];
    layout.convention.channel_count = fit->integral->part_count;
    for (int k = 0; k < fit->integral->part_count; k++) {
        parts[k] = (Channel){{"a part", ""}, fit->integral, .parts = PART(k)};
        layout.convention.channels[k] = &parts[k];
    }
    const Layout *texels = &fit->table->layout;
    int index = fit->target_count;
    Table target;
    if (!tents_create(layout_axis(texels, 0), layout_axis(&layout, 0), scratch, &fit->x[index],
                      error) ||
        !tents_create(layout_axis(texels, 1), layout_axis(&layout, 1), scratch, &fit->y[index],
                      error) ||
        !table_integrate(&layout, method, compute, scratch, &target, error)) {
        return false;
    }
    add_right_sides(fit, &target);
    fit->target_count++;
    return true;
}

static bool fit_integral(const Integral *integral, const Method *method, const Compute *compute,
                         Arena *scratch, Table *table, Error *error)
{
    const Layout *layout = &table->layout;
    size_t places = (size_t)(layout->width + 2) * (size_t)(layout->height + 2);
    TexelFit fit = {integral, table,
                    .right_sides = arena_alloc(scratch, places, sizeof(Parts), error),
                    .texels = arena_alloc(scratch, places, sizeof(Parts), error)};
    bool is_small = max_int(layout->width, layout->height) <= SMALL_TABLE;
    if (!fit.right_sides || !fit.texels ||
        !add_target(&fit, fitted_target_layout(layout), method, compute, scratch, error) ||
        (is_small &&
         !add_target(&fit, measured_target_layout(layout), method, compute, scratch, error))) {
        return false;
    }
    for (int sweep = 0; sweep < SWEEPS && !compute_is_cancelled(compute); sweep++) {
        for (int i = 0; i < layout->width * layout->height; i++) {
            relax_texel(&fit, i % layout->width, i / layout->width);
        }
    }
    store_texels(&fit);
    return compute_check(compute, error);
}

bool table_bake(const Layout *layout, const Method *method, const Compute *compute, Arena *arena,
                Table *table, Error *error)
{
    const Integral *integrals[MAX_CHANNELS];
    int count = convention_integrals(&layout->convention, integrals);
    if (layout->convention.texel_values == TEXELS_EXACT) {
        return table_integrate(layout, method, compute, arena, table, error);
    }
    bool ok = table_create(layout, arena, table, error);
    for (int i = 0; ok && i < count; i++) {
        Arena scratch = {0};
        ok = fit_integral(integrals[i], method, compute, &scratch, table, error);
        arena_free(&scratch);
    }
    return ok;
}
