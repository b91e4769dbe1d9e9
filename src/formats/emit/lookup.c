#include "formats/emit/lookup.h"

#include <math.h>

#include "core/table/channel_set.h"
#include "formats/emit/code.h"
#include "formats/emit/decoder_code.h"

// The channel's name in the struct that the lookup returns.
static const char *member_name(ChannelId id)
{
    const Channel *channel = channel_get(id);
    return channel->member ? channel->member : channel->entry.name;
}

static ChannelSet available_channels(const Convention *convention)
{
    return channel_set_with_implied(
        channel_set_of(convention->channels, convention->channel_count));
}

// The sphere has axes of its own, and so a function of its own. Of two forms of f82, one is read.
static ChannelSet member_channels(const Convention *convention)
{
    ChannelSet members = available_channels(convention) & ~channel_bit(CHANNEL_SPHERE);
    return channel_set_has(members, CHANNEL_F82_TIMES_16) ? members & ~channel_bit(CHANNEL_F82)
                                                          : members;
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
    if (lookup->layout.depth > 1) {
        buffer_printf(&text, lookup->is_stacked ? ", %d slices one below the other" : " x %d",
                      lookup->layout.depth);
    }
    if (lookup->type) {
        buffer_printf(&text, ", %s", lookup->type->entry.name);
    }
    const Encoding *encoding = encoding_of(stored_encoding(lookup));
    buffer_printf(&text, ", %s", encoding->entry.name);
    code_heading_from(code, "Table:", &text);

    convention_describe(&lookup->layout.convention, &text);
    code_heading_from(code, "Layout:", &text);
    code_heading(code, "Inputs:", "roughness is perceptual: alpha = roughness^2.%s",
                 lookup->layout.depth > 1 ? " ior is the far side's index of refraction over the "
                                            "viewer's: above 1 entering glass, below 1 leaving it."
                                          : "");
    code_heading(code, "Loading:",
                 "the file's first row at v = 0, so with no vertical flip; no sRGB decoding, "
                 "premultiplied alpha or block compression. Filter it linearly. Any addressing "
                 "mode will do.");
}

static void write_struct(Code *code, const Convention *convention)
{
    code_print(code, "struct @_values\n{\n");
    for (ChannelId id = 0; id < CHANNEL_COUNT; id++) {
        if (channel_set_has(member_channels(convention), id)) {
            code_print(code, "    // %s\n    float %s;\n", channel_get(id)->meaning,
                       member_name(id));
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

static void write_texel(Code *code, const Lookup *lookup)
{
    if (stored_encoding(lookup) == ENCODING_LINEAR) {
        code_print(code, "    vec4 texel = textureLod(table, uv, 0.0);\n");
    } else {
        write_filtering_by_hand(code, &lookup->layout);
    }
}

// The plain value of a stored channel, and the end of the statement.
static void write_value(Code *code, const Convention *convention, ChannelId id)
{
    int position = 0;
    while (channel_id(convention->channels[position]) != id) {
        position++;
    }
    const Channel *channel = convention->channels[position];
    const char *opening = channel->factor != 0 && channel->is_complement ? "(" : "";
    code_print(code, "%s%stexel.%c%s", opening, channel->is_complement ? "1.0 - " : "",
               "rgba"[position], *opening ? ")" : "");
    if (channel->factor != 0) {
        code_print(code, " / ");
        code_number(code, (float)channel->factor);
    }
    if (channel->constant != 0) {
        code_print(code, " + ");
        code_number(code, (float)-channel->constant);
    }
    code_print(code, ";\n");
}

static void write_members(Code *code, const Convention *convention)
{
    ChannelSet stored = channel_set_of(convention->channels, convention->channel_count);
    for (ChannelId id = 0; id < CHANNEL_COUNT; id++) {
        if (channel_set_has(stored & member_channels(convention), id)) {
            code_print(code, "    values.%s = ", member_name(id));
            write_value(code, convention, id);
        }
    }
    ChannelSet implied = available_channels(convention) & ~stored;
    if (implied) {
        code_print(code, "    values.%s;\n",
                   implied == channel_bit(CHANNEL_A)   ? "a = values.e - values.b"
                   : implied == channel_bit(CHANNEL_B) ? "b = values.e - values.a"
                                                       : "e = values.a + values.b");
    }
}

// Each run of evenly spaced indices is one ramp.
static void write_slice(Code *code, const Convention *convention)
{
    const double *iors = convention->iors;
    code_print(code,
               "// The slice at which ior stands, from 0 to %d.\nfloat @_slice(float ior)\n{\n    "
               "float slice;\n    slice = 0.0;\n",
               convention->ior_count - 1);
    for (int first = 0, last = 1; last < convention->ior_count; first = last++) {
        double step = iors[last] - iors[first];
        while (last + 1 < convention->ior_count &&
               fabs((iors[last + 1] - iors[last]) / step - 1) < 1e-9) {
            last++;
        }
        code_print(code, "    slice += clamp((ior - ");
        code_number(code, (float)iors[first]);
        code_print(code, ") * ");
        code_number(code, (float)(1 / step));
        code_print(code, ", 0.0, %d.0);\n", last - first);
    }
    code_print(code, "    return slice;\n}\n\n");
}

static void write_texel_of_slices(Code *code, const Lookup *lookup)
{
    int depth = lookup->layout.depth;
    code_print(code, "    float slice = @_slice(ior);\n");
    if (lookup->is_stacked) {
        code_print(
            code,
            "    vec4 low = textureLod(table, vec2(uv.x, (floor(slice) + uv.y) / %d.0), 0.0);\n"
            "    vec4 high = textureLod(table, vec2(uv.x, (ceil(slice) + uv.y) / %d.0), 0.0);\n"
            "    vec4 texel = mix(low, high, fract(slice));\n",
            depth, depth);
    } else {
        code_print(code,
                   "    vec4 texel = textureLod(table, vec3(uv, (slice + 0.5) / %d.0), 0.0);\n",
                   depth);
    }
}

static void write_lookup(Code *code, const Lookup *lookup)
{
    bool has_slices = lookup->layout.depth > 1;
    if (has_slices) {
        write_slice(code, &lookup->layout.convention);
    }
    code_print(code,
               "@_values @_lookup(%s table, float n_dot_v, float roughness%s)\n{\n"
               "    vec2 uv = @_uv(saturate(n_dot_v), saturate(roughness));\n",
               has_slices && !lookup->is_stacked ? "sampler3D" : "sampler2D",
               has_slices ? ", float ior" : "");
    if (has_slices) {
        write_texel_of_slices(code, lookup);
    } else {
        write_texel(code, lookup);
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

static void write_ltc_transform(Code *code)
{
    code_print(
        code,
        "\n// Takes a light's corner to where the lobe is a cosine about +Z. Give it in the frame\n"
        "// with the normal at +Z, and the viewer in the XZ plane, toward +X.\n"
        "vec3 @_transform(@_values values, vec3 corner)\n{\n"
        "    float x = values.m00 * corner.x + values.m02 * corner.z;\n"
        "    float z = values.m20 * corner.x + values.m22 * corner.z;\n"
        "    return vec3(x, corner.y, z);\n}\n");
}

static void write_ltc_albedo(Code *code)
{
    code_print(
        code,
        "\n// Multiply the light's radiance and the transformed polygon's form factor by this.\n"
        "vec3 @_albedo(@_values values, vec3 f0)\n{\n"
        "    return f0 * values.magnitude + (1.0 - f0) * values.fresnel;\n}\n");
}

static void write_sphere(Code *code, const Lookup *lookup)
{
    code_print(
        code,
        "\n// In place of clipping a polygon to the horizon: from its vector form factor, the\n"
        "// form factor of a sphere that has the same, and that the horizon may cut.\n"
        "float @_sphere(sampler2D table, vec3 form_factor)\n{\n"
        "    float sine_squared = saturate(length(form_factor));\n"
        "    float z = form_factor.z / max(sine_squared, 1e-20);\n"
        "    vec2 uv = @_uv(1.0 - sine_squared * sine_squared, saturate(0.5 + 0.5 * z));\n");
    write_texel(code, lookup);
    code_print(code, "    float scale = ");
    write_value(code, &lookup->layout.convention, CHANNEL_SPHERE);
    code_print(code, "    return sine_squared * scale;\n}\n");
}

// The functions that put the channels to use, each where the table has all that it reads.
static void write_uses(Code *code, const Lookup *lookup)
{
    ChannelSet available = available_channels(&lookup->layout.convention);
    if ((available & SPLIT_SUM_CHANNELS) == SPLIT_SUM_CHANNELS) {
        write_specular(code);
    }
    if (channel_set_has(available, CHANNEL_LTC_M00)) {
        write_ltc_transform(code);
    }
    if (channel_set_has(available, CHANNEL_LTC_E) && channel_set_has(available, CHANNEL_LTC_B)) {
        write_ltc_albedo(code);
    }
    if (channel_set_has(available, CHANNEL_SPHERE)) {
        write_sphere(code, lookup);
    }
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
    if (member_channels(convention)) {
        write_struct(&code, convention);
    }
    write_uv(&code, &lookup->layout);
    if (stored_encoding(lookup) != ENCODING_LINEAR) {
        print_decoder(&code, stored_encoding(lookup));
        code_print(&code, "\n");
    }
    if (member_channels(convention)) {
        write_lookup(&code, lookup);
    }
    write_uses(&code, lookup);
    return code_finish(&code, "lookup", out, error);
}
