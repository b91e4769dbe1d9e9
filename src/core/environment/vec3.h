#pragma once

#include <math.h>

typedef struct {
    float x, y, z;
} Vec3;

static inline Vec3 vec3_add(Vec3 a, Vec3 b)
{
    return (Vec3){a.x + b.x, a.y + b.y, a.z + b.z};
}

static inline Vec3 vec3_subtract(Vec3 a, Vec3 b)
{
    return (Vec3){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline Vec3 vec3_scale(Vec3 a, float factor)
{
    return (Vec3){a.x * factor, a.y * factor, a.z * factor};
}

static inline Vec3 vec3_mix(Vec3 from, Vec3 to, float t)
{
    return vec3_add(from, vec3_scale(vec3_subtract(to, from), t));
}

static inline float vec3_dot(Vec3 a, Vec3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline float vec3_distance(Vec3 a, Vec3 b)
{
    Vec3 between = vec3_subtract(a, b);
    return sqrtf(vec3_dot(between, between));
}

static inline Vec3 vec3_normalize(Vec3 a)
{
    return vec3_scale(a, 1 / sqrtf(vec3_dot(a, a)));
}
