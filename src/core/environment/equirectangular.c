#include "core/environment/equirectangular.h"

#include "support/base/portable_math.h"

static Vec3 column_at(FaceSize size, double half_texels)
{
    double longitude = PI * (half_texels - size.width) / size.width;
    return (Vec3){(float)portable_cos(longitude), 0, (float)portable_sin(longitude)};
}

// From +Y.
static double polar_angle(FaceSize size, double half_texels)
{
    return half_texels * (PI / (2 * size.height));
}

static RowTerm row_at(FaceSize size, double half_texels)
{
    double polar = polar_angle(size, half_texels);
    return (RowTerm){(float)portable_sin(polar), {0, (float)portable_cos(polar), 0}};
}

Vec3 equirectangular_direction(FaceSize size, FacePoint point)
{
    return separable_direction(column_at(size, 2 * (double)point.x),
                               row_at(size, 2 * (double)point.y));
}

FacePoint equirectangular_locate(FaceSize size, Vec3 direction)
{
    double x = (double)direction.x;
    double z = (double)direction.z;
    double u = 0.5 + portable_atan2(z, x) / (2 * PI);
    double v = portable_atan2(sqrt(x * x + z * z), (double)direction.y) / PI;
    return (FacePoint){0, (float)(u * size.width), (float)(v * size.height)};
}

FacePoint equirectangular_locate_near(FaceSize size, Vec3 direction, FacePoint point)
{
    FacePoint found = equirectangular_locate(size, direction);
    float width = (float)size.width;
    found.x += width * floorf((point.x - found.x) / width + 0.5f);
    return found;
}

// A row spans 2 pi (cos top - cos bottom). As a product of sines, that is precise at the poles too.
double equirectangular_solid_angle(FaceSize size, int x, int y)
{
    (void)x;
    return 4 * PI * portable_sin(polar_angle(size, 2 * y + 1)) *
           portable_sin(polar_angle(size, 1)) / size.width;
}

Texel equirectangular_across_edge(FaceSize size, Texel outside)
{
    int y = clamp_int(outside.y, 0, size.height - 1);
    int over_the_pole = y == outside.y ? 0 : size.width / 2;
    return (Texel){0, (outside.x + over_the_pole + size.width) % size.width, y};
}

Vec3 equirectangular_column_term(FaceSize size, int face, int i)
{
    (void)face;
    return column_at(size, i);
}

RowTerm equirectangular_row_term(FaceSize size, int face, int j)
{
    (void)face;
    return row_at(size, j);
}
