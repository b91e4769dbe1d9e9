#include "tool/report/environment_pictures.h"

#include "support/base/portable_math.h"

enum {
    EQUIRECT_WIDTH = 352,
    SMALL_EQUIRECT_WIDTH = 128, // For levels of up to 32 x 32, which the browser enlarges.
    SPHERE_CELL = 144,
    SPHERE_RADIUS = 63,
    RIM_SAMPLES = 3, // Along each side of a pixel.
    SPLIT_SUM_SIZE = 32,
    EXPOSURE_GRID_SIZE = 4, // Directions along each side of a face.
};

static const Color BACKDROP = {36, 39, 47};

// Maps the geometric mean of the irradiance to a middle grey, so that a sun does not make the rest
// black.
static double exposure_for(const Environment *environment)
{
    const int count = CUBE_FACES * EXPOSURE_GRID_SIZE * EXPOSURE_GRID_SIZE;
    double mean_log = 0;
    for (int i = 0; i < count; i++) {
        float rgb[3];
        Vec3 direction = cube_direction(EXPOSURE_GRID_SIZE, cube_nth_texel(EXPOSURE_GRID_SIZE, i));
        projection_sample(environment->settings.projection, environment->irradiance.images[0],
                          direction, rgb);
        double darkest = 1e-3 * environment->source_energy / (4 * PI) + 1e-30;
        mean_log += portable_log2(fmax(rgb_luminance(rgb), darkest)) / count;
    }
    return 0.25 / portable_exp2(mean_log);
}

bool scene_prepare(const Environment *environment, const Compute *compute, Arena *arena,
                   Scene *scene, Error *error)
{
    *scene = (Scene){.environment = environment, .exposure = exposure_for(environment)};
    Layout layout = {convention_default(), SPLIT_SUM_SIZE, SPLIT_SUM_SIZE, 1};
    Method exact = method_exact();
    return table_integrate(&layout, &exact, compute, arena, &scene->split_sum, error);
}

// Hejl and Burgess-Dawson's filmic curve, which includes the display's gamma.
static uint8_t tone_map(double radiance)
{
    double x = fmin(fmax(radiance, 0), 1e6);
    return (uint8_t)(255 * x * (6.2 * x + 0.5) / (x * (6.2 * x + 1.7) + 0.06) + 0.5);
}

static Color exposed(const Scene *scene, const double rgb[3])
{
    double exposure = scene->exposure;
    return (Color){tone_map(exposure * rgb[0]), tone_map(exposure * rgb[1]),
                   tone_map(exposure * rgb[2])};
}

bool scene_draw_equirect(const Scene *scene, const Image faces[CUBE_FACES], Arena *arena,
                         Canvas *canvas, Error *error)
{
    const Projection *projection = scene->environment->settings.projection;
    int width = 4 * faces[0].width / projection->quarter_turns_across > SMALL_EQUIRECT_WIDTH
                    ? EQUIRECT_WIDTH
                    : SMALL_EQUIRECT_WIDTH;
    *canvas = (Canvas){.width = width, .height = width / 2};
    if (!canvas_allocate(canvas, arena, error)) {
        return false;
    }
    const Projection *panorama = EQUIRECTANGULAR_PROJECTION;
    FaceSize size = {canvas->width, canvas->height};
    Vec3 columns[EQUIRECT_WIDTH];
    for (int x = 0; x < width; x++) {
        columns[x] = panorama->column_term(size, 0, 2 * x + 1);
    }
    for (int y = 0; y < canvas->height; y++) {
        RowTerm row = panorama->row_term(size, 0, 2 * y + 1);
        for (int x = 0; x < width; x++) {
            float rgb[3];
            projection_sample(projection, faces, separable_direction(columns[x], row), rgb);
            canvas->pixels[y * width + x] =
                exposed(scene, (double[]){(double)rgb[0], (double)rgb[1], (double)rgb[2]});
        }
    }
    return true;
}

// Seen from +X, so that the middle of the equirectangular picture is reflected in the middle.
static Color shade(const Scene *scene, const SphereMaterial *material, Vec3 normal,
                   double roughness)
{
    double ab[MAX_CHANNELS];
    table_sample(&scene->split_sum, shading_point((double)normal.x, roughness), ab);
    double compensation = 1 + material->f0 * (1 / (ab[0] + ab[1]) - 1);
    double reflectance = (material->f0 * ab[0] + ab[1]) * compensation;

    float specular[3];
    float diffuse[3];
    Vec3 reflected = vec3_subtract(vec3_scale(normal, 2 * normal.x), (Vec3){1, 0, 0});
    environment_sample(scene->environment, reflected, roughness, specular);
    projection_sample(scene->environment->settings.projection,
                      scene->environment->irradiance.images[0], normal, diffuse);
    double rgb[3];
    for (int i = 0; i < 3; i++) {
        rgb[i] = mix(material->albedo * (double)diffuse[i], (double)specular[i], reflectance);
    }
    return exposed(scene, rgb);
}

// A pixel of a sphere's picture, in radii from the sphere's centre.
typedef struct {
    double right, up;
    double roughness;
} SpherePixel;

// The rim reflects half the environment in a few pixels, so it is supersampled.
static Color shade_pixel(const Scene *scene, const SphereMaterial *material, SpherePixel pixel)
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
        Color color = shade(scene, material, normal, pixel.roughness);
        red += color.red;
        green += color.green;
        blue += color.blue;
    }
    return (Color){(uint8_t)(red / count), (uint8_t)(green / count), (uint8_t)(blue / count)};
}

bool scene_draw_spheres(const Scene *scene, const SphereMaterial *material, Arena *arena,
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
                canvas_blend(canvas, x, y, shade_pixel(scene, material, pixel), coverage);
            }
        }
    }
    return true;
}
