#include "emit/lookup.h"

#include "emit/code.h"
#include "integrate/channel_set.h"

// A member of the struct that the lookup returns.
typedef struct {
    ChannelId channel;
    const char *name;
    const char *meaning;
    const char *derivation; // From the other two of a, b and e.
} Member;

static const Member MEMBERS[] = {
    {CHANNEL_A, "a", "The scale of F0.", "values.e - values.b"},
    {CHANNEL_B, "b", "The scale of F90.", "values.e - values.a"},
    {CHANNEL_E, "e", "a + b: the albedo in a white furnace.", "values.a + values.b"},
    {CHANNEL_E_AVG, "e_avg", "The cosine-weighted mean of e over all views.", NULL},
    {CHANNEL_SHEEN, "sheen", "The albedo of Charlie sheen. It passes 1 at grazing angles.", NULL},
    {CHANNEL_UNITY_DIFFUSE, "diffuse", "The albedo of Disney diffuse.", NULL},
};

static bool is_stored(const Convention *convention, const Member *member)
{
    return convention_find_channel(convention, member->channel) >= 0;
}

static ChannelSet available_channels(const Convention *convention)
{
    return channel_set_with_implied(
        channel_set_of(convention->channels, convention->channel_count));
}

static bool is_available(const Convention *convention, const Member *member)
{
    return channel_set_has(available_channels(convention), member->channel);
}

static EncodingId stored_encoding(const Lookup *lookup)
{
    return lookup->encoding ? lookup->encoding->id : ENCODING_LINEAR;
}

static void write_heading(Code *code, const Lookup *lookup)
{
    Buffer text = {0};
    if (lookup->file) {
        buffer_printf(&text, "%s, ", lookup->file);
    }
    buffer_printf(&text, "%d x %d", lookup->layout.width, lookup->layout.height);
    if (lookup->type) {
        buffer_printf(&text, ", %s", lookup->type->entry.name);
    }
    const Encoding *encoding = encoding_of(stored_encoding(lookup));
    buffer_printf(&text, ", %s", encoding->entry.name);
    code_heading_from(code, "Table:", &text);

    convention_describe(&lookup->layout.convention, &text);
    code_heading_from(code, "Layout:", &text);
    code_heading(code, "Inputs:", "roughness is perceptual: alpha = roughness^2.");
    code_heading(code, "Loading:",
                 "the file's first row at v = 0, so with no vertical flip; no sRGB decoding, "
                 "premultiplied alpha or block compression. Filter it linearly. Any addressing "
                 "mode will do.");
}

static void write_struct(Code *code, const Convention *convention)
{
    code_print(code, "struct @_values\n{\n");
    for (size_t i = 0; i < COUNT_OF(MEMBERS); i++) {
        if (is_available(convention, &MEMBERS[i])) {
            code_print(code, "    // %s\n    float %s;\n", MEMBERS[i].meaning, MEMBERS[i].name);
        }
    }
    code_print(code, "};\n\n");
}

static void write_size(Code *code, const Layout *layout)
{
    code_print(code, "    const vec2 size = vec2(%d.0, %d.0);\n", layout->width, layout->height);
}

static void write_uv(Code *code, const Layout *layout)
{
    const Convention *convention = &layout->convention;
    code_print(code, "// For inputs in [0, 1]. It stays between the outermost texels' centres.\n"
                     "vec2 @_uv(float n_dot_v, float roughness)\n{\n");
    write_size(code, layout);
    code_print(code, "    vec2 position = vec2(%s, %s%s);\n", convention->x->expression,
               convention->flip_y ? "1.0 - " : "", convention->y->expression);
    if (convention->grid->inset > 0) {
        code_print(code, "    return clamp(position, 0.5 / size, 1.0 - 0.5 / size);\n}\n\n");
    } else {
        code_print(code, "    return (position * (size - 1.0) + 0.5) / size;\n}\n\n");
    }
}

static void write_decode(Code *code, EncodingId encoding)
{
    code_print(code, "vec4 @_decode(vec4 stored)\n{\n");
    switch (encoding) {
    case ENCODING_SRGB:
        code_print(code,
                   "    vec3 curve = pow(abs(stored.rgb + 0.055) / 1.055, vec3(2.4, 2.4, 2.4));\n"
                   "    vec3 on_curve = step(vec3(0.04045, 0.04045, 0.04045), stored.rgb);\n"
                   "    return vec4(mix(stored.rgb / 12.92, curve, on_curve), stored.a);\n");
        break;
    case ENCODING_RGBD:
        code_print(code,
                   "    return vec4(pow(abs(stored.rgb), vec3(2.2, 2.2, 2.2)) / stored.a, 1.0);\n");
        break;
    case ENCODING_LINEAR:
        break;
    }
    code_print(code, "}\n\n");
}

static void write_filtering_by_hand(Code *code, const Layout *layout)
{
    code_print(code, "    // Encoded values do not blend linearly, so decode four texels first.\n");
    write_size(code, layout);
    code_print(
        code,
        "    vec2 position = uv * size - 0.5;\n"
        "    vec2 low = (floor(position) + 0.5) / size;\n"
        "    vec2 high = (ceil(position) + 0.5) / size;\n"
        "    vec2 weight = fract(position);\n"
        "    vec4 t00 = @_decode(textureLod(table, low, 0.0));\n"
        "    vec4 t10 = @_decode(textureLod(table, vec2(high.x, low.y), 0.0));\n"
        "    vec4 t01 = @_decode(textureLod(table, vec2(low.x, high.y), 0.0));\n"
        "    vec4 t11 = @_decode(textureLod(table, high, 0.0));\n"
        "    vec4 texel = mix(mix(t00, t10, weight.x), mix(t01, t11, weight.x), weight.y);\n");
}

static void write_members(Code *code, const Convention *convention)
{
    for (size_t i = 0; i < COUNT_OF(MEMBERS); i++) {
        int position = convention_find_channel(convention, MEMBERS[i].channel);
        if (position < 0) {
            continue;
        }
        code_print(code, "    values.%s = texel.%c", MEMBERS[i].name, "rgba"[position]);
        double bias = convention->channels[position]->constant;
        if (bias != 0) {
            code_print(code, " + ");
            code_number(code, (float)-bias);
        }
        code_print(code, ";\n");
    }
    for (size_t i = 0; i < COUNT_OF(MEMBERS); i++) {
        if (is_available(convention, &MEMBERS[i]) && !is_stored(convention, &MEMBERS[i])) {
            code_print(code, "    values.%s = %s;\n", MEMBERS[i].name, MEMBERS[i].derivation);
        }
    }
}

static void write_lookup(Code *code, const Lookup *lookup)
{
    code_print(code, "@_values @_lookup(sampler2D table, float n_dot_v, float roughness)\n{\n"
                     "    vec2 uv = @_uv(saturate(n_dot_v), saturate(roughness));\n");
    if (stored_encoding(lookup) == ENCODING_LINEAR) {
        code_print(code, "    vec4 texel = textureLod(table, uv, 0.0);\n");
    } else {
        write_filtering_by_hand(code, &lookup->layout);
    }
    code_print(code, "\n    @_values values;\n");
    write_members(code, &lookup->layout.convention);
    code_print(code, "    return values;\n}\n");
}

// One bounce reflects e of a white furnace, and loses the rest. Scaling the lobe by 1 / e restores
// it, and light that bounces again is tinted by F0 once more (Turquin 2019, as in Filament).
static void write_specular(Code *code)
{
    code_print(
        code,
        "\n// Multiply the prefiltered radiance by this. The second factor restores the light "
        "that\n// scatters more than once (Turquin 2019), so that f0 = 1 reflects exactly 1.\n"
        "vec3 @_specular(@_values values, vec3 f0)\n{\n"
        "    return (f0 * values.a + values.b) * (1.0 + f0 * (1.0 / values.e - 1.0));\n}\n");
}

bool lookup_check(const Convention *convention, const Language *language, Error *error)
{
    if (!available_channels(convention)) {
        return FAIL_INPUT(error, "every channel is a constant, so there is nothing to look up; "
                                 "add a channel, or remove this output");
    }
    return language_check(language, CODE_LOOKUP, error);
}

bool emit_lookup(const Lookup *lookup, const Language *language, Buffer *out, Error *error)
{
    const Convention *convention = &lookup->layout.convention;
    if (!lookup_check(convention, language, error)) {
        return false;
    }
    Code code = code_begin(language, lookup->name, "the lookup of a split-sum table");
    write_heading(&code, lookup);
    write_struct(&code, convention);
    write_uv(&code, &lookup->layout);
    if (stored_encoding(lookup) != ENCODING_LINEAR) {
        write_decode(&code, stored_encoding(lookup));
    }
    write_lookup(&code, lookup);
    if ((available_channels(convention) & SPLIT_SUM_CHANNELS) == SPLIT_SUM_CHANNELS) {
        write_specular(&code);
    }
    return code_finish(&code, "lookup", out, error);
}
