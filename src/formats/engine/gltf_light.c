// A glTF file whose one scene holds only a light of the extension EXT_lights_image_based. Each face
// of each level is an RGBD PNG, in a data URI.
//
// The extension's text leaves the axes open, so they are those of Babylon.js, whose loader defines
// it in practice. That loader negates glTF's x, and reads each PNG from its bottom row.
#include <string.h>

#include "formats/engine/container.h"
#include "support/base/portable_math.h"

#define EXTENSION "EXT_lights_image_based"

static const int FACE_WITH_X_NEGATED[CUBE_FACES] = {1, 0, 2, 3, 4, 5};

// Negating x turns the harmonics x, xy and xz over. The engine's basis has the Condon-Shortley
// phase, which turns over y, x, yz and xz.
static const double HARMONIC_SIGNS[HARMONIC_COUNT] = {1, -1, 1, 1, -1, -1, 1, 1, 1};

static void print_base64(Buffer *out, Bytes bytes)
{
    const char *digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t start = 0; start < bytes.size; start += 3) {
        size_t count = bytes.size - start < 3 ? bytes.size - start : 3;
        uint32_t bits = 0;
        for (size_t i = 0; i < count; i++) {
            bits |= (uint32_t)bytes.data[start + i] << (16 - 8 * i);
        }
        char group[] = "====";
        for (size_t i = 0; i <= count; i++) {
            group[i] = digits[bits >> (18 - 6 * i) & 63];
        }
        buffer_print(out, group);
    }
}

// `room` holds at least a face's pixels.
static Image mirror_face(const Image *face, float *room)
{
    Image mirrored = *face;
    mirrored.pixels = room;
    for (int y = 0; y < face->height; y++) {
        for (int x = 0; x < face->width; x++) {
            memcpy(image_pixel(&mirrored, x, y), image_pixel(face, face->width - 1 - x, y),
                   sizeof(float[3]));
        }
    }
    return mirrored;
}

static bool write_image(const Image *face, const Packing *packing, JsonWriter *json, Error *error)
{
    Buffer png = {0};
    Buffer uri = {0};
    bool ok = pack_face(packing, face, true, &png, error);
    buffer_print(&uri, "data:image/png;base64,");
    print_base64(&uri, buffer_bytes(&png));
    json_begin_object(json, NULL);
    json_string(json, "uri", buffer_text(&uri));
    json_end_object(json);
    ok = ok && buffer_check(&uri, error);
    buffer_free(&png);
    buffer_free(&uri);
    return ok;
}

static bool write_images(const Texture *cube, const Packing *packing, JsonWriter *json,
                         Error *error)
{
    int size = cube->images[0][0].width;
    float *room = scratch_image(packing, (FaceSize){size, size}, 3, error).pixels;
    bool ok = room != NULL;
    json_begin_array(json, "images");
    for (int i = 0; ok && i < cube->level_count * CUBE_FACES; i++) {
        const Image *faces = cube->images[i / CUBE_FACES];
        Image face = mirror_face(&faces[FACE_WITH_X_NEGATED[i % CUBE_FACES]], room);
        ok = write_image(&face, packing, json, error);
    }
    json_end_array(json);
    return ok;
}

// They are the weights of the orthonormal basis, for the irradiance itself.
static void write_coefficients(const Harmonics *harmonics, JsonWriter *json)
{
    json_begin_array(json, "irradianceCoefficients");
    for (int i = 0; i < HARMONIC_COUNT; i++) {
        double factor = HARMONIC_SIGNS[i] * PI / HARMONIC_BASIS[i].constant;
        double rgb[3];
        for (int c = 0; c < 3; c++) {
            rgb[c] = factor * (double)harmonics->irradiance[i][c];
        }
        json_rgb(json, NULL, rgb);
    }
    json_end_array(json);
}

static void write_light(const Lighting *lighting, JsonWriter *json)
{
    json_begin_object(json, NULL);
    json_string(json, "name", lighting->name);
    json_number(json, "intensity", 1); // The default, but Babylon.js needs it named.
    write_coefficients(lighting->harmonics, json);
    json_number(json, "specularImageSize", lighting->cube->images[0][0].width);
    json_begin_array(json, "specularImages");
    for (int level = 0; level < lighting->cube->level_count; level++) {
        json_begin_array(json, NULL);
        for (int face = 0; face < CUBE_FACES; face++) {
            json_number(json, NULL, level * CUBE_FACES + face);
        }
        json_end_array(json);
    }
    json_end_array(json);
    json_end_object(json);
}

static void begin_extension(JsonWriter *json)
{
    json_begin_object(json, "extensions");
    json_begin_object(json, EXTENSION);
}

static void end_extension(JsonWriter *json)
{
    json_end_object(json);
    json_end_object(json);
}

static bool write_gltf(const Lighting *lighting, const Packing *packing, Error *error)
{
    JsonWriter json = {.out = packing->file};
    json_begin_object(&json, NULL);
    json_begin_object(&json, "asset");
    json_string(&json, "version", "2.0");
    json_string(&json, "generator", "splitsum " SPLITSUM_VERSION);
    json_end_object(&json);
    json_begin_array(&json, "extensionsUsed");
    json_string(&json, NULL, EXTENSION);
    json_end_array(&json);

    json_number(&json, "scene", 0);
    json_begin_array(&json, "scenes");
    json_begin_object(&json, NULL);
    begin_extension(&json);
    json_number(&json, "light", 0);
    end_extension(&json);
    json_end_object(&json);
    json_end_array(&json);

    begin_extension(&json);
    json_begin_array(&json, "lights");
    write_light(lighting, &json);
    json_end_array(&json);
    end_extension(&json);

    bool ok = write_images(lighting->cube, packing, &json, error);
    json_end_object(&json);
    return ok && buffer_check(packing->file, error);
}

const Container GLTF_LIGHT = {
    {"gltf", "a glTF image-based light"},
    .format = FORMAT_PNG,
    .type = TYPE_U8,
    .encoding = ENCODING_RGBD,
    .min_size = 1,
    .max_size = MAX_CUBE_SIZE,
    .write = write_gltf,
};
