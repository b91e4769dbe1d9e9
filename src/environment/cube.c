#include "environment/cube.h"

#include "base/portable_math.h"

const FaceAxes CUBE_AXES[CUBE_FACES] = {
    {{1, 0, 0}, {0, 0, -1}, {0, -1, 0}}, {{-1, 0, 0}, {0, 0, 1}, {0, -1, 0}},
    {{0, 1, 0}, {1, 0, 0}, {0, 0, 1}},   {{0, -1, 0}, {1, 0, 0}, {0, 0, -1}},
    {{0, 0, 1}, {1, 0, 0}, {0, -1, 0}},  {{0, 0, -1}, {-1, 0, 0}, {0, -1, 0}},
};

// A place on a face, in texels from its top left corner.
typedef struct {
    int face;
    float x, y;
} FacePoint;

static double centre_coordinate(int size, int index)
{
    return (double)(2 * index + 1 - size) / size;
}

Vec3 cube_direction(int size, Texel texel)
{
    return cube_face_direction(texel.face, (float)centre_coordinate(size, texel.x),
                               (float)centre_coordinate(size, texel.y));
}

// Of the rectangle between a face's centre and (s, t).
static double corner_solid_angle(double s, double t)
{
    return portable_atan2(s * t, sqrt(1 + s * s + t * t));
}

double cube_solid_angle(int size, int x, int y)
{
    double s = centre_coordinate(size, x);
    double t = centre_coordinate(size, y);
    double h = 1.0 / size;
    if (size < 64) {
        return corner_solid_angle(s + h, t + h) - corner_solid_angle(s - h, t + h) -
               corner_solid_angle(s + h, t - h) + corner_solid_angle(s - h, t - h);
    }
    // The density (1 + s^2 + t^2)^-1.5 at the centre, corrected by its Laplacian: good to 1e-7.
    double inverse = 1 / (1 + s * s + t * t);
    return 4 * h * h * inverse * sqrt(inverse) * (1 + h * h * inverse * (1.5 - 2.5 * inverse));
}

static FacePoint project(int size, Vec3 direction)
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
    if (!(depth > 0)) {
        return (FacePoint){0};
    }
    float half = 0.5f * (float)size;
    return (FacePoint){face, half * (1 + vec3_dot(direction, CUBE_AXES[face].right) / depth),
                       half * (1 + vec3_dot(direction, CUBE_AXES[face].down) / depth)};
}

Texel cube_texel_at(int size, Vec3 direction)
{
    FacePoint point = project(size, direction);
    return (Texel){point.face, min_int((int)point.x, size - 1), min_int((int)point.y, size - 1)};
}

Texel cube_wrap(int size, Texel texel)
{
    bool inside = texel.x >= 0 && texel.x < size && texel.y >= 0 && texel.y < size;
    return inside ? texel : cube_texel_at(size, cube_direction(size, texel));
}

void cube_sample(const Image faces[CUBE_FACES], Vec3 direction, float rgb[3])
{
    int size = faces[0].width;
    FacePoint point = project(size, direction);
    double x = (double)point.x - 0.5;
    double y = (double)point.y - 0.5;
    double sum[3] = {0};
    for (int corner = 0; corner < 4; corner++) {
        Texel texel = {point.face, (int)floor(x) + corner % 2, (int)floor(y) + corner / 2};
        double weight = (1 - fabs(x - texel.x)) * (1 - fabs(y - texel.y));
        const float *value = cube_texel(faces, cube_wrap(size, texel));
        for (int c = 0; c < 3; c++) {
            sum[c] += weight * (double)value[c];
        }
    }
    for (int c = 0; c < 3; c++) {
        rgb[c] = (float)sum[c];
    }
}

double cube_energy(const Image faces[CUBE_FACES])
{
    int size = faces[0].width;
    double energy = 0;
    for (int y = 0; y < size; y++) {
        for (int x = 0; x < size; x++) {
            double sum = 0;
            for (int face = 0; face < CUBE_FACES; face++) {
                sum += rgb_luminance(image_pixel(&faces[face], x, y));
            }
            energy += sum * cube_solid_angle(size, x, y);
        }
    }
    return energy;
}
