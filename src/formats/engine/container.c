#include "formats/engine/container.h"

#include <float.h>

#include "support/base/portable_math.h"

// These two are ordinary KTX2 files, of which the engine's loader takes only some.
const Container THREEJS_KTX2 = {
    {"ktx2", "a cubemap for three.js"},
    .format = FORMAT_KTX2,
    .type = TYPE_F16,
    .allows_zstd = true,
    .write = pack_cube,
};

const Container CESIUM_KTX2 = {
    {"ktx2", "a cubemap for CesiumJS"},
    .format = FORMAT_KTX2,
    .type = TYPE_F16,
    .write = pack_cube,
};

bool pack_cube(const Lighting *lighting, const Packing *packing, Error *error)
{
    return image_encode(lighting->cube, packing->options, packing->compute, packing->file,
                        packing->stats, error);
}

bool pack_image(const Packing *packing, const Image *image, Buffer *file, Error *error)
{
    Texture texture = texture_of_image(*image);
    Buffer encoded = {0};
    EncodeStats stats;
    bool ok = image_encode(&texture, packing->options, packing->compute, &encoded, &stats, error);
    if (ok) {
        buffer_append(file, encoded.data, encoded.size);
        encode_stats_add(packing->stats, &stats);
    }
    buffer_free(&encoded);
    return ok && buffer_check(file, error);
}

bool pack_face(const Packing *packing, const Image *face, bool bottom_row_first, Buffer *file,
               Error *error)
{
    EncodeOptions options = *packing->options;
    options.recipe = NULL;
    options.reverse_rows = bottom_row_first;
    Packing for_face = *packing;
    for_face.options = &options;
    return pack_image(&for_face, face, file, error);
}

Image scratch_image(const Packing *packing, FaceSize size, int channels, Error *error)
{
    size_t values = (size_t)size.width * (size_t)size.height * (size_t)channels;
    return (Image){size.width, size.height, channels,
                   arena_alloc(packing->scratch, values, sizeof(float), error)};
}

void json_rgb(JsonWriter *json, const char *key, const double rgb[3])
{
    json_begin_array(json, key);
    for (int c = 0; c < 3; c++) {
        json_float(json, NULL, (float)clamp(rgb[c], -(double)FLT_MAX, (double)FLT_MAX));
    }
    json_end_array(json);
}
