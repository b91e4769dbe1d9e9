#include "formats/emit/dialect.h"

#include <string.h>

#define C_LIKE_DECLARATIONS(function_qualifiers, texture)                                          \
    {                                                                                              \
        .function = function_qualifiers "$0 $1($2)", .argument = "$0 $1",                          \
        .texture_argument = (texture), .constant = "const $0 $1 = $2;", .value = "$0 $1 = $2;",    \
        .variable = "$0 $1;", .member = "$0 $1;",                                                  \
    }

// Emitters write a choice as WGSL does.
#define SELECT_AS_OPERATOR                                                                         \
    {                                                                                              \
        "select", "($2 ? $1 : $0)"                                                                 \
    }

static const Spelling C_SPELLINGS[] = {
    {"abs", "fabsf"},
    {"acos", "acosf"},
    {"acosh", "acoshf"},
    {"asin", "asinf"},
    {"asinh", "asinhf"},
    {"atan", "atanf"},
    {"atan2", "atan2f"},
    {"atanh", "atanhf"},
    {"bool", "int"},
    {"clamp", "fminf(fmaxf($0, $1), $2)"},
    {"cos", "cosf"},
    {"cosh", "coshf"},
    {"exp", "expf"},
    {"exp2", "exp2f"},
    {"floor", "floorf"},
    {"log", "logf"},
    {"log2", "log2f"},
    {"max", "fmaxf"},
    {"min", "fminf"},
    {"pow", "powf"},
    {"saturate", "fminf(fmaxf($0, 0.0f), 1.0f)"},
    SELECT_AS_OPERATOR,
    {"sin", "sinf"},
    {"sinh", "sinhf"},
    {"sqrt", "sqrtf"},
    {"tan", "tanf"},
    {"tanh", "tanhf"},
    {0},
};

const Dialect DIALECT_C = {
    .has_preprocessor = true,
    .prologue = "#include <math.h>\n\n",
    .number_suffix = "f",
    .type_prefix = "",
    .declarations = C_LIKE_DECLARATIONS("static inline ", NULL),
    .spellings = C_SPELLINGS,
    .lacks = (const OperationId[]){OP_MIX, OP_RSQRT, OP_SIGN, OP_FRACT, OP_STEP, OP_SMOOTHSTEP, 0},
};

static const Spelling GLSL_SPELLINGS[] = {
    {"atan2", "atan"},
    {"saturate", "clamp($0, 0.0, 1.0)"},
    SELECT_AS_OPERATOR,
    {0},
};

const Dialect DIALECT_GLSL = {
    .is_shader = true,
    .has_preprocessor = true,
    .prologue = "",
    .number_suffix = "",
    .type_prefix = "",
    .declarations = C_LIKE_DECLARATIONS("", "$0 $1"),
    .spellings = GLSL_SPELLINGS,
};

// A precision statement would change the default of the shader that includes the file.
const Dialect DIALECT_GLSL_ES = {
    .is_shader = true,
    .has_preprocessor = true,
    .prologue = "",
    .number_suffix = "",
    .type_prefix = "highp ",
    .declarations = C_LIKE_DECLARATIONS("", "$0 $1"),
    .spellings = GLSL_SPELLINGS,
};

static const Spelling HLSL_SPELLINGS[] = {
    {"fract", "frac"},
    {"inversesqrt", "rsqrt"},
    {"mix", "lerp"},
    SELECT_AS_OPERATOR,
    {"sign", "float(sign($0))"}, // It returns an int.
    {"textureLod", "$0.SampleLevel($0_sampler, $1, $2)"},
    {"vec2", "float2"},
    {"vec3", "float3"},
    {"vec4", "float4"},
    {0},
};

const Dialect DIALECT_HLSL = {
    .is_shader = true,
    .has_preprocessor = true,
    .prologue = "",
    .number_suffix = "f",
    .type_prefix = "",
    .declarations = C_LIKE_DECLARATIONS("", "Texture$2D $1, SamplerState $1_sampler"),
    .spellings = HLSL_SPELLINGS,
    .lacks = (const OperationId[]){OP_ASINH, OP_ACOSH, OP_ATANH, 0},
};

static const Spelling WGSL_SPELLINGS[] = {
    {"float", "f32"},
    {"inversesqrt", "inverseSqrt"},
    {"textureLod", "textureSampleLevel($0, $0_sampler, $1, $2)"},
    {"vec2", "vec2f"},
    {"vec3", "vec3f"},
    {"vec4", "vec4f"},
    {0},
};

const Dialect DIALECT_WGSL = {
    .is_shader = true,
    .prologue = "",
    .number_suffix = "",
    .type_prefix = "",
    .declarations =
        {
            .function = "fn $1($2) -> $0",
            .argument = "$1: $0",
            .texture_argument = "$1: texture_$2d<f32>, $1_sampler: sampler",
            .constant = "const $1: $0 = $2;",
            .value = "let $1 = $2;",
            .variable = "var $1: $0;",
            .member = "$1: $0,",
        },
    .spellings = WGSL_SPELLINGS,
};

static const Spelling METAL_SPELLINGS[] = {
    {"inversesqrt", "rsqrt"},
    SELECT_AS_OPERATOR,
    {"textureLod", "$0.sample($0_sampler, $1, level($2))"},
    {"vec2", "float2"},
    {"vec3", "float3"},
    {"vec4", "float4"},
    {0},
};

const Dialect DIALECT_METAL = {
    .is_shader = true,
    .has_preprocessor = true,
    .prologue = "#include <metal_stdlib>\nusing namespace metal;\n\n",
    .number_suffix = "f",
    .type_prefix = "",
    .declarations =
        C_LIKE_DECLARATIONS("static inline ", "texture$2d<float> $1, sampler $1_sampler"),
    .spellings = METAL_SPELLINGS,
};

const char *dialect_spelling(const Dialect *dialect, const char *word, size_t length)
{
    for (const Spelling *spelling = dialect->spellings; spelling->glsl; spelling++) {
        if (strlen(spelling->glsl) == length && memcmp(spelling->glsl, word, length) == 0) {
            return spelling->text;
        }
    }
    return NULL;
}
