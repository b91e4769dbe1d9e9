#include "core/table/axis_nodes.h"

#include <math.h>

#include "support/base/portable_math.h"

typedef struct {
    int own;       // The texels of smallest value, which are nodes themselves.
    int chebyshev; // The nodes that span the rest.
} Split;

// Below, texels are ranked by their values, which some axes run through backward.
static int texel_of_rank(const TexelAxis *texels, int rank)
{
    bool descends = texels->axis->value_at(0) > texels->axis->value_at(1);
    return descends ? texels->texel_count - 1 - rank : rank;
}

static double texel_value(const TexelAxis *texels, int rank)
{
    return texel_axis_value(texels, texel_of_rank(texels, rank));
}

static double texel_place(const TexelAxis *texels, int rank)
{
    return portable_log(fmax(texel_value(texels, rank), MIN_N_DOT_V));
}

static Split split_with_fewest_nodes(const TexelAxis *texels, NodeDensity density)
{
    double largest = texel_value(texels, texels->texel_count - 1);
    Split best = {texels->texel_count, 0};
    for (int own = 0; density.base > 0 && own < best.own + best.chebyshev; own++) {
        double smallest = texel_value(texels, own);
        if (smallest <= MIN_N_DOT_V) {
            continue;
        }
        int chebyshev =
            (int)ceil(density.base + density.per_e_fold * portable_log(largest / smallest));
        if (own + chebyshev < best.own + best.chebyshev) {
            best = (Split){own, chebyshev};
        }
    }
    return best;
}

// The barycentric formula for Chebyshev points that include both ends (Berrut and Trefethen 2004).
static double barycentric_term(const double *places, int count, int n, double place)
{
    return (n % 2 ? -1 : 1) * (n == 0 || n == count - 1 ? 0.5 : 1) / (place - places[n]);
}

static void chebyshev_weights(const double *places, int count, double place, float *weights)
{
    double total = 0;
    for (int n = 0; n < count; n++) {
        if (fabs(place - places[n]) < 1e-12) {
            weights[n] = 1;
            return;
        }
        total += barycentric_term(places, count, n, place);
    }
    for (int n = 0; n < count; n++) {
        weights[n] = (float)(barycentric_term(places, count, n, place) / total);
    }
}

bool axis_nodes_place(const TexelAxis *texels, const NodeDensity *density, Arena *arena,
                      AxisNodes *nodes, Error *error)
{
    Split split = density ? split_with_fewest_nodes(texels, *density) : (Split){1, 0};
    nodes->count = split.own + split.chebyshev;
    size_t count = (size_t)nodes->count;
    nodes->values = arena_alloc(arena, count, sizeof(double), error);
    nodes->weights = arena_alloc(arena, count * (size_t)texels->texel_count, sizeof(float), error);
    double *places = arena_alloc(arena, count, sizeof(double), error);
    if (!nodes->values || !nodes->weights || !places) {
        return false;
    }
    if (!density) {
        for (int i = 0; i < texels->texel_count; i++) {
            nodes->weights[i] = 1;
        }
        return true;
    }

    for (int i = 0; i < split.own; i++) {
        nodes->values[i] = texel_value(texels, i);
        nodes->weights[(size_t)texel_of_rank(texels, i) * count + (size_t)i] = 1;
    }
    for (int n = 0; n < split.chebyshev; n++) {
        double along = (1 - portable_cos(PI * n / max_int(split.chebyshev - 1, 1))) / 2;
        places[n] = mix(texel_place(texels, split.own),
                        texel_place(texels, texels->texel_count - 1), along);
        nodes->values[split.own + n] = fmin(portable_exp(places[n]), 1);
    }
    for (int i = split.own; i < texels->texel_count; i++) {
        chebyshev_weights(
            places, split.chebyshev, texel_place(texels, i),
            &nodes->weights[(size_t)texel_of_rank(texels, i) * count + (size_t)split.own]);
    }
    return true;
}
