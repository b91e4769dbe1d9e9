#include "core/environment/octahedral.h"

#include <stdlib.h>

#include "support/base/portable_math.h"

typedef struct {
    double x, y, z;
} Point;

// From -1 to 1.
static double coordinate(FaceSize size, double texels)
{
    return (2 * texels - size.width) / size.width;
}

// The point of the octahedron |x| + |y| + |z| = 1. The lower half is folded out over the equator.
static Point unfold(double s, double t)
{
    double y = 1 - fabs(s) - fabs(t);
    return y >= 0 ? (Point){s, y, t}
                  : (Point){copysign(1, s) * (1 - fabs(t)), y, copysign(1, t) * (1 - fabs(s))};
}

static double dot(Point a, Point b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

Vec3 octahedral_direction(FaceSize size, FacePoint point)
{
    Point p = unfold(coordinate(size, (double)point.x), coordinate(size, (double)point.y));
    return vec3_normalize((Vec3){(float)p.x, (float)p.y, (float)p.z});
}

FacePoint octahedral_locate(FaceSize size, Vec3 direction)
{
    float sum = fabsf(direction.x) + fabsf(direction.y) + fabsf(direction.z);
    if (!(sum > 0)) {
        return (FacePoint){0};
    }
    Vec3 p = vec3_scale(direction, 1 / sum);
    float s = p.y >= 0 ? p.x : copysignf(1 - fabsf(p.z), p.x);
    float t = p.y >= 0 ? p.z : copysignf(1 - fabsf(p.x), p.z);
    float half = 0.5f * (float)size.width;
    return (FacePoint){0, half * (1 + s), half * (1 + t)};
}

// Van Oosterom and Strackee's formula (1983). On a facet, the triple product of a triangle's
// corners is twice its area in the square.
static double triangle_solid_angle(Point a, Point b, Point c, double twice_area)
{
    double la = sqrt(dot(a, a));
    double lb = sqrt(dot(b, b));
    double lc = sqrt(dot(c, c));
    double run = la * lb * lc + dot(a, b) * lc + dot(b, c) * la + dot(c, a) * lb;
    return 2 * (twice_area < 1e-4 * run ? twice_area / run : portable_atan2(twice_area, run));
}

// Of a square that no axis crosses. Its diagonal is the one that may lie along the equator.
static double square_solid_angle(double s_centre, double t_centre, double radius)
{
    double s = fabs(s_centre);
    double t = fabs(t_centre);
    Point b = unfold(s + radius, fmax(t - radius, 0));
    Point c = unfold(fmax(s - radius, 0), t + radius);
    double area = 4 * radius * radius;
    return triangle_solid_angle(unfold(fmax(s - radius, 0), fmax(t - radius, 0)), b, c, area) +
           triangle_solid_angle(unfold(s + radius, t + radius), b, c, area);
}

double octahedral_solid_angle(FaceSize size, int x, int y)
{
    // At an odd size, the creases run through the texels' centres.
    int parts = 1 + size.width % 2;
    double sum = 0;
    for (int j = 0; j < parts; j++) {
        for (int i = 0; i < parts; i++) {
            sum += square_solid_angle(coordinate(size, x + (i + 0.5) / parts),
                                      coordinate(size, y + (j + 0.5) / parts),
                                      1.0 / (parts * size.width));
        }
    }
    return sum;
}

// Each edge is folded onto itself, about its middle.
Texel octahedral_across_edge(FaceSize size, Texel outside)
{
    int last = size.width - 1;
    int x = clamp_int(outside.x, 0, last);
    int y = clamp_int(outside.y, 0, last);
    return (Texel){0, y == outside.y ? x : last - x, x == outside.x ? y : last - y};
}

// The creases are the two axes and the equator. Positions are in half texels from the centre.
bool octahedral_has_crease(FaceSize size, Texel corner, int side)
{
    int s = abs(2 * corner.x + side - size.width);
    int t = abs(2 * corner.y + side - size.width);
    return s < side || t < side || abs(s + t - size.width) < 2 * side;
}
