#include "core/environment/cube.h"

#include "support/base/portable_math.h"

const FaceAxes CUBE_AXES[CUBE_FACES] = {
    {{1, 0, 0}, {0, 0, -1}, {0, -1, 0}}, {{-1, 0, 0}, {0, 0, 1}, {0, -1, 0}},
    {{0, 1, 0}, {1, 0, 0}, {0, 0, 1}},   {{0, -1, 0}, {1, 0, 0}, {0, 0, -1}},
    {{0, 0, 1}, {1, 0, 0}, {0, -1, 0}},  {{0, 0, -1}, {-1, 0, 0}, {0, -1, 0}},
};

// The face coordinate, s or t, of a position in half texels.
static float face_coordinate(FaceSize size, float half_texels)
{
    return (half_texels - (float)size.width) / (float)size.width;
}

Vec3 cube_point_direction(FaceSize size, FacePoint point)
{
    return cube_face_direction(point.face, face_coordinate(size, 2 * point.x),
                               face_coordinate(size, 2 * point.y));
}

// Of the rectangle between a face's centre and (s, t).
static double corner_solid_angle(double s, double t)
{
    return portable_atan2(s * t, sqrt(1 + s * s + t * t));
}

double cube_solid_angle(FaceSize size, int x, int y)
{
    double h = 1.0 / size.width;
    double s = (2 * x + 1 - size.width) * h;
    double t = (2 * y + 1 - size.width) * h;
    if (size.width < 64) {
        return corner_solid_angle(s + h, t + h) - corner_solid_angle(s - h, t + h) -
               corner_solid_angle(s + h, t - h) + corner_solid_angle(s - h, t - h);
    }
    // The density (1 + s^2 + t^2)^-1.5 at the centre, corrected by its Laplacian. From size 64 on
    // that is good to 1e-7, about the precision of a float, and saves four arctangents.
    double inverse = 1 / (1 + s * s + t * t);
    return 4 * h * h * inverse * sqrt(inverse) * (1 + h * h * inverse * (1.5 - 2.5 * inverse));
}

FacePoint cube_locate_near(FaceSize size, Vec3 direction, FacePoint point)
{
    const FaceAxes *axes = &CUBE_AXES[point.face];
    float depth = vec3_dot(direction, axes->normal);
    if (!(depth > 0)) {
        return point;
    }
    float half = 0.5f * (float)size.width;
    return (FacePoint){point.face, half * (1 + vec3_dot(direction, axes->right) / depth),
                       half * (1 + vec3_dot(direction, axes->down) / depth)};
}

FacePoint cube_locate(FaceSize size, Vec3 direction)
{
    int face = 0;
    float depth = direction.x;
    for (int other = 1; other < CUBE_FACES; other++) {
        float other_depth = vec3_dot(direction, CUBE_AXES[other].normal);
        if (other_depth > depth) {
            face = other;
            depth = other_depth;
        }
    }
    return cube_locate_near(size, direction, (FacePoint){.face = face});
}

Texel cube_across_edge(FaceSize size, Texel outside)
{
    return cube_texel_at(size.width, cube_direction(size.width, outside));
}

Vec3 cube_column_term(FaceSize size, int face, int i)
{
    const FaceAxes *axes = &CUBE_AXES[face];
    return vec3_add(axes->normal, vec3_scale(axes->right, face_coordinate(size, (float)i)));
}

RowTerm cube_row_term(FaceSize size, int face, int j)
{
    return (RowTerm){1, vec3_scale(CUBE_AXES[face].down, face_coordinate(size, (float)j))};
}
