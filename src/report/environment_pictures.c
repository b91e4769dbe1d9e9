#include "report/environment_pictures.h"

#include "base/portable_math.h"

enum {
    UNWRAPPED_WIDTH = 352,
    SMALL_UNWRAPPED_WIDTH = 128, // For levels of up to 32 x 32, which the browser enlarges.
    SPHERE_CELL = 144,
    SPHERE_RADIUS = 63,
    RIM_SAMPLES = 3, // Along each side of a pixel.
    SPLIT_SUM_SIZE = 32,
    EXPOSURE_LATTICE = 4, // Directions along each side of a face.
};

static const Color BACKDROP = {36, 39, 47};

// The geometric mean of the diffuse light becomes a middle grey, so a sun does not blacken the
// rest.
static double exposure_for(const Environment *environment)
{
    const int count = CUBE_FACES * EXPOSURE_LATTICE * EXPOSURE_LATTICE;
    double mean_log = 0;
    for (int i = 0; i < count; i++) {
        float rgb[3];
        Vec3 direction = cube_direction(EXPOSURE_LATTICE, cube_nth_texel(EXPOSURE_LATTICE, i));
        cube_sample(environment->irradiance.images[0], direction, rgb);
        double darkest = 1e-3 * environment->source_energy / (4 * PI) + 1e-30;
        mean_log += portable_log2(fmax(rgb_luminance(rgb), darkest)) / count;
    }
    return 0.25 / portable_exp2(mean_log);
}

bool studio_prepare(const Environment *environment, const Compute *compute, Arena *arena,
                    Studio *studio, Error *error)
{
    *studio = (Studio){.environment = environment, .exposure = exposure_for(environment)};
    Layout layout = {convention_default(), SPLIT_SUM_SIZE, SPLIT_SUM_SIZE};
    Method exact = method_exact();
    return table_integrate(&layout, &exact, compute, arena, &studio->split_sum, error);
}

// Hejl and Burgess-Dawson's filmic curve, which includes the display's gamma.
static uint8_t tone(double radiance)
{
    double x = fmin(fmax(radiance, 0), 1e6);
    return (uint8_t)(255 * x * (6.2 * x + 0.5) / (x * (6.2 * x + 1.7) + 0.06) + 0.5);
}

static Color exposed(const Studio *studio, const double rgb[3])
{
    double exposure = studio->exposure;
    return (Color){tone(exposure * rgb[0]), tone(exposure * rgb[1]), tone(exposure * rgb[2])};
}

bool studio_unwrap(const Studio *studio, const Image faces[CUBE_FACES], Arena *arena,
                   Canvas *canvas, Error *error)
{
    int width =
        4 * faces[0].width > SMALL_UNWRAPPED_WIDTH ? UNWRAPPED_WIDTH : SMALL_UNWRAPPED_WIDTH;
    *canvas = (Canvas){.width = width, .height = width / 2};
    if (!canvas_allocate(canvas, arena, error)) {
        return false;
    }
    Vec3 around[UNWRAPPED_WIDTH];
    for (int x = 0; x < width; x++) {
        double azimuth = 2 * PI * ((x + 0.5) / width - 0.5);
        around[x] = (Vec3){(float)portable_cos(azimuth), 0, (float)portable_sin(azimuth)};
    }
    for (int y = 0; y < canvas->height; y++) {
        double polar = PI * (y + 0.5) / canvas->height;
        Vec3 up = {0, (float)portable_cos(polar), 0};
        float radius = (float)portable_sin(polar);
        for (int x = 0; x < width; x++) {
            float rgb[3];
            cube_sample(faces, vec3_add(up, vec3_scale(around[x], radius)), rgb);
            canvas->pixels[y * width + x] =
                exposed(studio, (double[]){(double)rgb[0], (double)rgb[1], (double)rgb[2]});
        }
    }
    return true;
}

// Seen from +X, so that the middle of the unwrapped picture is reflected in the middle.
static Color shade(const Studio *studio, const SphereMaterial *material, Vec3 normal,
                   double roughness)
{
    double ab[MAX_CHANNELS];
    table_sample(&studio->split_sum, (Surface){(double)normal.x, roughness}, ab);
    double compensation = 1 + material->f0 * (1 / (ab[0] + ab[1]) - 1);
    double reflectance = (material->f0 * ab[0] + ab[1]) * compensation;

    float specular[3];
    float diffuse[3];
    Vec3 reflected = vec3_subtract(vec3_scale(normal, 2 * normal.x), (Vec3){1, 0, 0});
    environment_sample(studio->environment, reflected, roughness, specular);
    cube_sample(studio->environment->irradiance.images[0], normal, diffuse);
    double rgb[3];
    for (int i = 0; i < 3; i++) {
        rgb[i] = mix(material->albedo * (double)diffuse[i], (double)specular[i], reflectance);
    }
    return exposed(studio, rgb);
}

// A pixel of a sphere's picture, in radii from the sphere's centre.
typedef struct {
    double right, up;
    double roughness;
} SpherePixel;

// The rim reflects half the surroundings in a few pixels, so it gets several samples.
static Color shade_pixel(const Studio *studio, const SphereMaterial *material, SpherePixel pixel)
{
    int side = square(pixel.right) + square(pixel.up) > 0.8 ? RIM_SAMPLES : 1;
    int count = side * side;
    int red = 0, green = 0, blue = 0;
    for (int i = 0; i < count; i++) {
        int column = i % side;
        int row = i / side;
        double right = pixel.right + ((column + 0.5) / side - 0.5) / SPHERE_RADIUS;
        double up = pixel.up + ((row + 0.5) / side - 0.5) / SPHERE_RADIUS;
        double facing = sqrt(fmax(1 - square(right) - square(up), 0.5 / SPHERE_RADIUS));
        Vec3 normal = vec3_normalize((Vec3){(float)facing, (float)up, (float)-right});
        Color color = shade(studio, material, normal, pixel.roughness);
        red += color.red;
        green += color.green;
        blue += color.blue;
    }
    return (Color){(uint8_t)(red / count), (uint8_t)(green / count), (uint8_t)(blue / count)};
}

bool studio_spheres(const Studio *studio, const SphereMaterial *material, Arena *arena,
                    Canvas *canvas, Error *error)
{
    *canvas = (Canvas){.width = SPHERE_COUNT * SPHERE_CELL, .height = SPHERE_CELL};
    if (!canvas_allocate(canvas, arena, error)) {
        return false;
    }
    canvas_fill(canvas, (Box){0, 0, canvas->width, canvas->height}, BACKDROP);
    for (int y = 0; y < canvas->height; y++) {
        for (int x = 0; x < canvas->width; x++) {
            int sphere = x / SPHERE_CELL;
            SpherePixel pixel = {(x % SPHERE_CELL + 0.5 - SPHERE_CELL / 2.0) / SPHERE_RADIUS,
                                 (SPHERE_CELL / 2.0 - y - 0.5) / SPHERE_RADIUS,
                                 sphere / (SPHERE_COUNT - 1.0)};
            double off_centre = sqrt(square(pixel.right) + square(pixel.up));
            double coverage = (1 - off_centre) * SPHERE_RADIUS + 0.5;
            if (coverage > 0) {
                canvas_blend(canvas, x, y, shade_pixel(studio, material, pixel), coverage);
            }
        }
    }
    return true;
}
