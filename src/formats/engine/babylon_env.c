// Babylon.js's .env, as its environmentTextureTools reads it: a signature, a line of JSON, a zero
// byte, and an RGBD PNG for each face of each level down to 1 x 1.
#include <math.h>

#include "formats/engine/container.h"
#include "support/base/portable_math.h"

#define SIGNATURE "\x86\x16\x87\x96\xf6\xd6\x96\x36"

// The shader reads level = LOD_SCALE log2(size roughness^2). A DDS cannot name its scale, so this
// is the engine's default.
#define LOD_SCALE 0.8

double babylon_level_roughness(int size, int level)
{
    return level == 0 ? 0 : fmin(sqrt(portable_exp2(level / LOD_SCALE) / size), 1);
}

// The engine keeps a polynomial in the normal, and applies the cosine lobe when it shades. So each
// term is a sum of the coefficients of irradiance / pi, with that lobe's factors (1, 2/3 and 1/4
// for the three bands) applied once more, as SphericalPolynomial.FromHarmonics does.
static const struct {
    const char *name;
    double weights[HARMONIC_COUNT];
} TERMS[] = {
    {"x", {[3] = 2.0 / 3}},
    {"y", {[1] = 2.0 / 3}},
    {"z", {[2] = 2.0 / 3}},
    {"xx", {[0] = 1, [6] = -0.25, [8] = 0.25}},
    {"yy", {[0] = 1, [6] = -0.25, [8] = -0.25}},
    {"zz", {[0] = 1, [6] = 0.5}},
    {"yz", {[5] = 0.25}},
    {"zx", {[7] = 0.25}},
    {"xy", {[4] = 0.25}},
};

static void write_irradiance(const Harmonics *harmonics, JsonWriter *json)
{
    json_begin_object(json, "irradiance");
    for (size_t term = 0; term < COUNT_OF(TERMS); term++) {
        double rgb[3] = {0};
        for (int i = 0; i < HARMONIC_COUNT; i++) {
            for (int c = 0; c < 3; c++) {
                rgb[c] += TERMS[term].weights[i] * (double)harmonics->irradiance[i][c];
            }
        }
        json_rgb(json, TERMS[term].name, rgb);
    }
    json_end_object(json);
}

// Appends the PNGs to `images`, and their places there to the JSON.
static bool write_specular(const Texture *cube, const Packing *packing, JsonWriter *json,
                           Buffer *images, Error *error)
{
    json_begin_object(json, "specular");
    json_number(json, "lodGenerationScale", LOD_SCALE);
    json_begin_array(json, "mipmaps");
    bool ok = true;
    for (int i = 0; ok && i < cube->level_count * CUBE_FACES; i++) {
        size_t position = images->size;
        ok = pack_face(packing, &cube->images[i / CUBE_FACES][i % CUBE_FACES], true, images, error);
        json_begin_object(json, NULL);
        json_number(json, "position", (double)position);
        json_number(json, "length", (double)(images->size - position));
        json_end_object(json);
    }
    json_end_array(json);
    json_end_object(json);
    return ok;
}

static bool write_env(const Lighting *lighting, const Packing *packing, Error *error)
{
    buffer_print(packing->file, SIGNATURE);
    JsonWriter json = {.out = packing->file, .one_line = true};
    json_begin_object(&json, NULL);
    json_number(&json, "version", 2);
    json_number(&json, "width", lighting->cube->images[0][0].width);
    json_string(&json, "imageType", "image/png");
    write_irradiance(lighting->harmonics, &json);
    Buffer images = {0};
    bool ok = write_specular(lighting->cube, packing, &json, &images, error);
    json_end_object(&json);

    buffer_append(packing->file, "", 1);
    buffer_append(packing->file, images.data, images.size);
    buffer_free(&images);
    return ok && buffer_check(packing->file, error);
}

const Container BABYLON_ENV = {
    {"env", "Babylon.js's environment file"},
    .format = FORMAT_PNG,
    .type = TYPE_U8,
    .encoding = ENCODING_RGBD,
    .min_size = 1,
    .max_size = MAX_CUBE_SIZE,
    .fixes_levels = true,
    .write = write_env,
};
