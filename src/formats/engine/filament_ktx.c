// A KTX 1 cubemap as Filament's cmgen writes it, with the harmonics under the key "sh".
#include "formats/engine/container.h"
#include "formats/image/codecs.h"
#include "formats/image/ktx.h"

enum {
    GL_RGB = 0x1907,
    GL_R11F_G11F_B10F = 0x8C3A,
    TEXEL_SIZE = 4,
};

// Nine lines of "r g b". The engine's JavaScript splits them at every single blank.
static bool append_harmonics(Buffer *keys, const Harmonics *harmonics, Error *error)
{
    Buffer text = {0};
    for (int i = 0; i < HARMONIC_COUNT; i++) {
        for (int c = 0; c < 3; c++) {
            buffer_print_float(&text, harmonics->irradiance[i][c]);
            buffer_print(&text, c < 2 ? " " : "\n");
        }
    }
    ktx_append_key(keys, "sh", buffer_text(&text));
    bool ok = buffer_check(&text, error);
    buffer_free(&text);
    return ok;
}

static bool append_header(const Lighting *lighting, const Packing *packing, Error *error)
{
    Buffer keys = {0};
    bool ok = append_harmonics(&keys, lighting->harmonics, error);
    if (packing->options->recipe) {
        ktx_append_key(&keys, RECIPE_KEY, packing->options->recipe);
    }
    uint32_t size = (uint32_t)lighting->cube->images[0][0].width;
    // By the standard, the type is GL_UNSIGNED_INT_10F_11F_11F_REV. The engine aborts on that.
    KtxHeader header = {
        .byte_order = KTX_SAME_BYTE_ORDER,
        .gl_type = GL_R11F_G11F_B10F,
        .word_size = 1,
        .gl_format = GL_RGB,
        .internal_format = GL_R11F_G11F_B10F,
        .base_format = GL_R11F_G11F_B10F,
        .width = size,
        .height = size,
        .face_count = CUBE_FACES,
        .level_count = (uint32_t)lighting->cube->level_count,
        .keys_size = (uint32_t)keys.size,
    };
    memcpy(header.signature, KTX_SIGNATURE, sizeof header.signature);
    buffer_append(packing->file, &header, sizeof header);
    buffer_append(packing->file, keys.data, keys.size);
    ok = ok && buffer_check(&keys, error);
    buffer_free(&keys);
    return ok;
}

static bool write_ktx(const Lighting *lighting, const Packing *packing, Error *error)
{
    bool ok = append_header(lighting, packing, error);
    for (int level = 0; ok && level < lighting->cube->level_count; level++) {
        const Image *faces = lighting->cube->images[level];
        uint32_t face_size = (uint32_t)(faces->width * faces->height * TEXEL_SIZE);
        buffer_append(packing->file, &face_size, sizeof face_size);
        for (int face = 0; ok && face < CUBE_FACES; face++) {
            ok = pack_face(packing, &faces[face], false, packing->file, error);
        }
    }
    return ok;
}

const Container FILAMENT_KTX = {
    {"ktx", "Filament's KTX 1 cubemap"},
    .format = FORMAT_BIN,
    .type = TYPE_R11G11B10,
    .holds_skybox = true,
    .write = write_ktx,
};
