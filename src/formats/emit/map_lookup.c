#include "formats/emit/map_lookup.h"

#include "core/environment/equirectangular.h"
#include "core/environment/octahedral.h"
#include "formats/emit/decoder_code.h"
#include "formats/emit/dialect.h"

#define RADIANCE_HEAD                                                                              \
    "vec3 @_radiance(sampler2D levels, vec3 direction, float perceptual_roughness)\n{\n"

// The body of name_radiance, where the GPU cannot blend the levels.
static void print_blend(Code *code, const EnvironmentSettings *settings, EncodingId encoding)
{
    code_print(code,
               RADIANCE_HEAD "    float mip = @_mip(perceptual_roughness);\n"
                             "    float lower = floor(mip);\n"
                             "    float upper = min(lower + 1.0, %d.0);\n",
               settings->mips.level_count - 1);
    static const char *const levels[] = {"lower", "upper"};
    for (int i = 0; i < 2; i++) {
        code_print(code, "    vec2 %s_uv = @_uv(direction", levels[i]);
        if (settings->projection->border >
            0) { // The half keeps an inexact exp2 from rounding down.
            code_print(code, ", floor(%d.5 * exp2(-%s))", settings->size, levels[i]);
        }
        code_print(code,
                   encoding == ENCODING_LINEAR
                       ? ");\n    vec3 %s = textureLod(levels, %s_uv, %s).rgb;\n"
                       : ");\n    vec3 %s = @_decode(textureLod(levels, %s_uv, %s)).rgb;\n",
                   i == 0 ? "sharper" : "rougher", levels[i], levels[i]);
    }
    code_print(code, "    return sharper + (rougher - sharper) * (mip - lower);\n}\n");
}

static void print_equirectangular(Code *code, const EnvironmentSettings *settings,
                                  EncodingId encoding)
{
    code_heading(code, "Sampler:", "trilinear; repeat in u, and clamp in v.");
    code_print(
        code,
        "\nvec2 @_uv(vec3 direction)\n{\n"
        "    float ring = sqrt(direction.x * direction.x + direction.z * direction.z);\n"
        "    float longitude = atan2(direction.z, select(direction.x, 1.0, ring == 0.0));\n"
        "    return vec2(0.5 + longitude * 0.15915494, atan2(ring, direction.y) * 0.31830989);\n"
        "}\n\n");
    if (encoding == ENCODING_LINEAR) {
        code_print(code, RADIANCE_HEAD "    return textureLod(levels, @_uv(direction), "
                                       "@_mip(perceptual_roughness)).rgb;\n}\n");
    } else {
        code_print(code,
                   "// Encoded values do not blend linearly, so each level is decoded first.\n");
        print_blend(code, settings, encoding);
    }
}

static void print_octahedral(Code *code, const EnvironmentSettings *settings, EncodingId encoding)
{
    code_heading(code, "Sampler:", "bilinear or trilinear, with mipmaps; clamp in u and v.");
    code_print(
        code, "\n// `size` is the side of the level or the map in texels, with its border.\n"
              "vec2 @_uv(vec3 direction, float size)\n{\n"
              "    vec3 p = direction / (abs(direction.x) + abs(direction.y) + abs(direction.z));\n"
              "    float fold = max(-p.y, 0.0);\n"
              "    float s = p.x + select(-fold, fold, p.x >= 0.0);\n"
              "    float t = p.z + select(-fold, fold, p.z >= 0.0);\n"
              "    return vec2(s, t) * (0.5 - 1.0 / size) + 0.5;\n}\n\n");
    code_print(
        code,
        "// The border is one texel wide at every level, so each level has its own coordinates.\n");
    print_blend(code, settings, encoding);
}

bool map_has_lookup(const Projection *projection)
{
    return projection->locate == octahedral_locate || projection->locate == equirectangular_locate;
}

void print_map_lookup(Code *code, const EnvironmentSettings *settings, EncodingId encoding)
{
    if (!code->dialect->is_shader || !map_has_lookup(settings->projection)) {
        return;
    }
    if (encoding != ENCODING_LINEAR) {
        code_heading(code, "Stored:", "as %s, which is decoded after bilinear filtering.",
                     encoding_of(encoding)->entry.name);
        code_print(code, "\n");
        print_decoder(code, encoding);
    }
    if (settings->projection->locate == octahedral_locate) {
        print_octahedral(code, settings, encoding);
    } else {
        print_equirectangular(code, settings, encoding);
    }
}
