#include "skies.h"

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

static SkyPixel panorama_pixel(const Image *sky, int x, int y)
{
    double longitude = 2 * M_PI * ((x + 0.5) / sky->width - 0.5);
    double row = M_PI / sky->height;
    double ring = sin((y + 0.5) * row);
    return (SkyPixel){{ring * cos(longitude), cos((y + 0.5) * row), ring * sin(longitude)},
                      2 * M_PI / sky->width * (cos(y * row) - cos((y + 1) * row))};
}

static double strip_angle(double s0, double s1, double t)
{
    return asin(s1 * t / sqrt((1 + s1 * s1) * (1 + t * t))) -
           asin(s0 * t / sqrt((1 + s0 * s0) * (1 + t * t)));
}

// Folds the picture up like a paper cube, about its +Z face.
static SkyPixel cross_pixel(const Image *sky, int x, int y)
{
    int size = max_int(min_int(sky->width, sky->height) / 3, 1);
    double s = (2 * (x % size) + 1.0) / size - 1;
    double t = (2 * (y % size) + 1.0) / size - 1;
    const double belt[4][3] = {{-1, -t, s}, {s, -t, 1}, {1, -t, -s}, {-s, -t, -1}};
    const double spine[4][3] = {{s, 1, t}, {s, -t, 1}, {s, -1, -t}, {s, t, -1}};
    if (x / size != 1 && y / size != 1) {
        return (SkyPixel){0};
    }
    const double *d = y / size == 1 ? belt[x / size] : spine[y / size];
    double length = sqrt(1 + s * s + t * t);
    double h = 1.0 / size;
    return (SkyPixel){{d[0] / length, d[1] / length, d[2] / length},
                      strip_angle(s - h, s + h, t + h) - strip_angle(s - h, s + h, t - h)};
}

SkyPixel sky_pixel(const Image *sky, int x, int y)
{
    bool is_cross = sky->width * 3 == sky->height * 4 || sky->width * 4 == sky->height * 3;
    return is_cross ? cross_pixel(sky, x, y) : panorama_pixel(sky, x, y);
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
    EnvironmentContext context = {compute, &test_arena, &bake_notes};
    ASSERT_OK(environment_bake(&settings, &sky, &context, environment, &test_error));
    return environment;
}

const Environment *bake_sky(Image sky, EnvironmentSettings settings)
{
    Compute compute = compute_default();
    return bake_sky_with(&compute, sky, settings);
}

int texel_count(const Image faces[CUBE_FACES])
{
    return CUBE_FACES * faces[0].width * faces[0].height;
}

const float *nth_texel(const Image faces[CUBE_FACES], int index)
{
    return cube_texel(faces, cube_nth_texel(faces[0].width, index));
}

Vec3 nth_direction(const Image faces[CUBE_FACES], int index)
{
    return cube_direction(faces[0].width, cube_nth_texel(faces[0].width, index));
}
