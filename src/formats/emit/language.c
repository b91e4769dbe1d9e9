#include "formats/emit/language.h"

#include "formats/emit/dialect.h"
#include "support/base/buffer.h"
#include "support/os/path.h"

enum {
    ANY_CODE = CODE_FIT | CODE_LOOKUP | CODE_ENVIRONMENT,
    NO_TEXTURES = CODE_FIT | CODE_ENVIRONMENT,
};

static const Language ROWS[] = {
    {{"c", ".h, .hpp: a header for C99 and C++"},
     LANGUAGE_C,
     NO_TEXTURES,
     {"h", "hpp"},
     &DIALECT_C},
    {{"glsl", ".glsl: desktop and Vulkan GLSL"}, LANGUAGE_GLSL, ANY_CODE, {"glsl"}, &DIALECT_GLSL},
    {{"glsl_es", ".essl: GLSL ES and WebGL, in highp"},
     LANGUAGE_GLSL_ES,
     ANY_CODE,
     {"essl"},
     &DIALECT_GLSL_ES},
    {{"hlsl", ".hlsl, .hlsli, .cginc, .ush, .usf: Direct3D, Unity and Unreal"},
     LANGUAGE_HLSL,
     ANY_CODE,
     {"hlsl", "hlsli", "cginc", "ush", "usf"},
     &DIALECT_HLSL},
    {{"wgsl", ".wgsl: WebGPU and Bevy"}, LANGUAGE_WGSL, ANY_CODE, {"wgsl"}, &DIALECT_WGSL},
    {{"metal", ".metal: the Metal shading language"},
     LANGUAGE_METAL,
     ANY_CODE,
     {"metal"},
     &DIALECT_METAL},
    {{"json", ".json: the numbers, for your own tools"},
     LANGUAGE_JSON,
     NO_TEXTURES,
     {"json"},
     NULL},
    {{"brdf", ".brdf: the normalised Gaussian lobe, for Disney's BRDF Explorer"},
     LANGUAGE_BRDF,
     CODE_FIT,
     {"brdf"},
     &DIALECT_GLSL},
};

const Catalog LANGUAGES = CATALOG_OF("language", ROWS);

const Language *language_find(const char *path)
{
    const char *extension = path_extension(path);
    for (size_t i = 0; extension && i < COUNT_OF(ROWS); i++) {
        for (int j = 0; j < MAX_EXTENSIONS && ROWS[i].extensions[j]; j++) {
            if (names_match(extension, ROWS[i].extensions[j])) {
                return &ROWS[i];
            }
        }
    }
    return NULL;
}

// `language` is NULL where the extension named none.
static bool refuse(const Language *language, CodeKind kind, Error *error)
{
    Buffer choices = {0};
    for (size_t i = 0; i < COUNT_OF(ROWS); i++) {
        if (ROWS[i].kinds & kind) {
            buffer_printf(&choices, "%s.%s", choices.size ? ", " : "", ROWS[i].extensions[0]);
        }
    }
    const char *what = kind == CODE_FIT      ? "a fit"
                       : kind == CODE_LOOKUP ? "a table's lookup"
                                             : "an environment's code";
    if (language) {
        error_set(error, STATUS_BAD_INPUT, "%s cannot be written as %s; choose from %s", what,
                  language->entry.name, buffer_text(&choices));
    } else {
        error_set(error, STATUS_BAD_INPUT,
                  "the extension names no language for %s; choose from %s, or set \"language\"",
                  what, buffer_text(&choices));
    }
    buffer_free(&choices);
    return false;
}

bool language_check(const Language *language, CodeKind kind, Error *error)
{
    return (language && (language->kinds & kind)) || refuse(language, kind, error);
}

const Language *language_require(const char *path, CodeKind kind, Error *error)
{
    const Language *language = language_find(path);
    return language_check(language, kind, error) ? language : NULL;
}
