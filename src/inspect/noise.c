#include "inspect/noise.h"

#include <math.h>

enum {
    FEWEST_NOISE_SAMPLES = 32
};

static Point turned_point(PointSet *set, int index, double turn)
{
    Point point = method_default().sequence->point(set, index);
    point.u += turn - floor(point.u + turn);
    return point;
}

static Point quarter_turned(PointSet *set, int index)
{
    return turned_point(set, index, 0.25);
}

static Point half_turned(PointSet *set, int index)
{
    return turned_point(set, index, 0.5);
}

static Point quarter_turned_back(PointSet *set, int index)
{
    return turned_point(set, index, 0.75);
}

Noise noise_at(int index)
{
    return (Noise){FEWEST_NOISE_SAMPLES << index / 4, index % 4};
}

const Estimator *noise_estimator(Noise noise, Isa isa, Arena *arena, Error *error)
{
    Sequence turned[4] = {*method_default().sequence,
                          {.point = quarter_turned},
                          {.point = half_turned},
                          {.point = quarter_turned_back}};
    Method method = {.sequence = &turned[noise.quarter_turns],
                     .sampler = catalog_find(&SAMPLERS, "ggx"),
                     .samples = noise.samples};
    return estimator_create(NULL, &method, isa, arena, error);
}
