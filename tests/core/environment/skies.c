#include "skies.h"

#include <string.h>

Notes bake_notes;

Image sky_flat(int width, int height, float radiance)
{
    size_t count = (size_t)width * (size_t)height * 3;
    Image sky = {width, height, 3, arena_alloc(&test_arena, count, sizeof(float), &test_error)};
    ASSERT_OK(sky.pixels);
    for (size_t i = 0; i < count; i++) {
        sky.pixels[i] = radiance;
    }
    return sky;
}

void sky_paint(const Image *sky, int x, int y, Vec3 rgb)
{
    float *pixel = image_pixel(sky, x, y);
    pixel[0] = rgb.x;
    pixel[1] = rgb.y;
    pixel[2] = rgb.z;
}

Image sky_from(int width, int height, Vec3 (*radiance)(Vec3 direction))
{
    Image sky = sky_flat(width, height, 0);
    for (int i = 0; i < width * height; i++) {
        SkyPixel pixel = sky_pixel(&sky, i % width, i / width);
        const double *d = pixel.direction;
        sky_paint(&sky, i % width, i / width,
                  radiance((Vec3){(float)d[0], (float)d[1], (float)d[2]}));
    }
    return sky;
}

Vec3 ramp_radiance(Vec3 direction)
{
    return vec3_add(direction, (Vec3){2, 2, 2});
}

static SkyPixel panorama_point(const Image *sky, double x, double y)
{
    double longitude = 2 * M_PI * (x / sky->width - 0.5);
    double row = M_PI / sky->height;
    double ring = sin(y * row);
    return (SkyPixel){{ring * cos(longitude), cos(y * row), ring * sin(longitude)},
                      2 * M_PI / sky->width * row * ring};
}

static double strip_angle(double s0, double s1, double t)
{
    return asin(s1 * t / sqrt((1 + s1 * s1) * (1 + t * t))) -
           asin(s0 * t / sqrt((1 + s0 * s0) * (1 + t * t)));
}

static int cross_size(const Image *sky) // 0 for a panorama.
{
    bool is_cross = sky->width * 3 == sky->height * 4 || sky->width * 4 == sky->height * 3;
    return is_cross ? min_int(sky->width, sky->height) / 3 : 0;
}

// Folds the picture up like a paper cube, about its +Z face.
static SkyPixel cross_point(int size, double x, double y)
{
    int column = (int)x / size;
    int row = (int)y / size;
    double s = 2 * (x / size - column) - 1;
    double t = 2 * (y / size - row) - 1;
    const double belt[4][3] = {{-1, -t, s}, {s, -t, 1}, {1, -t, -s}, {-s, -t, -1}};
    const double spine[4][3] = {{s, 1, t}, {s, -t, 1}, {s, -1, -t}, {s, t, -1}};
    if (column != 1 && row != 1) {
        return (SkyPixel){0};
    }
    const double *d = row == 1 ? belt[column] : spine[row];
    double length = sqrt(1 + s * s + t * t);
    return (SkyPixel){{d[0] / length, d[1] / length, d[2] / length},
                      4.0 / size / size / (length * length * length)};
}

SkyPixel sky_point(const Image *sky, double x, double y)
{
    int size = cross_size(sky);
    return size ? cross_point(size, x, y) : panorama_point(sky, x, y);
}

SkyPixel sky_pixel(const Image *sky, int x, int y)
{
    SkyPixel pixel = sky_point(sky, x + 0.5, y + 0.5);
    int size = cross_size(sky);
    if (size == 0) {
        pixel.solid_angle = 2 * M_PI / sky->width *
                            (cos(y * M_PI / sky->height) - cos((y + 1) * M_PI / sky->height));
    } else if (pixel.solid_angle > 0) {
        double s = (2 * (x % size) + 1.0) / size - 1;
        double t = (2 * (y % size) + 1.0) / size - 1;
        double h = 1.0 / size;
        pixel.solid_angle = strip_angle(s - h, s + h, t + h) - strip_angle(s - h, s + h, t - h);
    }
    return pixel;
}

double sky_energy(const Image *sky)
{
    double energy = 0;
    for (int y = 0; y < sky->height; y++) {
        for (int x = 0; x < sky->width; x++) {
            double luminance = rgb_luminance(image_pixel(sky, x, y));
            energy += luminance > 0 ? luminance * sky_pixel(sky, x, y).solid_angle : 0;
        }
    }
    return energy;
}

EnvironmentSettings single_level(int size, double roughness)
{
    EnvironmentSettings settings = environment_default_settings();
    settings.size = size;
    settings.mips = (MipChain){.level_count = 1, .listed = {roughness}};
    settings.irradiance_size = 1;
    return settings;
}

const Environment *bake_sky_with(const Compute *compute, Image sky, EnvironmentSettings settings)
{
    Environment *environment = arena_alloc(&test_arena, 1, sizeof *environment, &test_error);
    ASSERT_OK(environment);
    buffer_free(&bake_notes.texts);
    EnvironmentContext context = {compute, &test_arena, .notes = &bake_notes};
    ASSERT_OK(environment_bake(&settings, &sky, &context, environment, &test_error));
    return environment;
}

Environment filter_sky_into(Image sky, EnvironmentSettings settings, FilteredMap *maps, int count)
{
    Compute compute = compute_default();
    EnvironmentContext context = {&compute,
                                  &test_arena,
                                  &bake_notes,
                                  .without_specular = true,
                                  .without_irradiance = true,
                                  .maps = maps,
                                  .map_count = count};
    Environment environment;
    ASSERT_OK(environment_bake(&settings, &sky, &context, &environment, &test_error));
    return environment;
}

FilteredMap filter_sky(Image sky, EnvironmentSettings settings, FilteredMap map)
{
    filter_sky_into(sky, settings, &map, 1);
    return map;
}

const Environment *bake_sky(Image sky, EnvironmentSettings settings)
{
    Compute compute = compute_default();
    return bake_sky_with(&compute, sky, settings);
}

double projection_energy(const Projection *projection, const Image *faces)
{
    FilteredMap map = {.size = {faces->width, faces->height}, .projection = projection};
    memcpy(map.faces, faces, (size_t)projection->face_count * sizeof *faces);
    Compute compute = compute_default();
    double rgb[3];
    map_light_above(&map, 0, &compute, rgb);
    return luminance_of(rgb[0], rgb[1], rgb[2]);
}

int texel_count(const Image faces[CUBE_FACES])
{
    return CUBE_FACES * faces[0].width * faces[0].height;
}

const float *nth_texel(const Image faces[CUBE_FACES], int index)
{
    Texel texel = cube_nth_texel(faces[0].width, index);
    return image_pixel(&faces[texel.face], texel.x, texel.y);
}

Vec3 nth_direction(const Image faces[CUBE_FACES], int index)
{
    return cube_direction(faces[0].width, cube_nth_texel(faces[0].width, index));
}
