#include <string.h>

#include "core/table/lobe_distance.h"
#include "formats/emit/lookup.h"
#include "tool/config/brdf_config.h"
#include "tool/config/sections.h"

static const Keys LUT_KEYS = {
    {"name",      "preset", "size",        "visibility", "x",        "y",
     "grid",      "flip_y", "channels",    "type",       "encoding", "sequence",
     "samples",   "seed",   "importance",  "max_error",  "outputs",  "texel_values",
     "tolerance", "ior",    "min_n_dot_v", "brdf"}};

static const Keys OUTPUT_KEYS = {
    {"file", "type", "encoding", "zstd", "flip_y", "language", "texture"}};

static const Range SIDES = {1, MAX_TABLE_SIZE};

// "128x32", as on the command line.
static bool read_size_text(const Setting *size, Layout *layout, Error *error)
{
    if (strchr(size->text, ',')) {
        return FAIL_AT(size, error, "\"%.80s\" has a comma; write one number, or two as in 128x32",
                       size->text);
    }
    char text[MAX_NAME_BYTES];
    size_t split = strcspn(size->text, "xX");
    if (!size->text[split] || split >= sizeof text) {
        return read_int(size, SIDES, &layout->width, error) &&
               read_int(size, SIDES, &layout->height, error);
    }
    text[split] = '\0';
    Setting width = *size;
    Setting height = *size;
    width.text = memcpy(text, size->text, split);
    height.text = size->text + split + 1;
    return read_int(&width, SIDES, &layout->width, error) &&
           read_int(&height, SIDES, &layout->height, error);
}

static bool read_size(const Setting *size, Layout *layout, Error *error)
{
    if (size && size->kind == SETTING_STRING) {
        return read_size_text(size, layout, error);
    }
    bool is_pair = size && size->kind == SETTING_ARRAY;
    if (is_pair && size->child_count != 2) {
        return FAIL_AT(size, error, "found a list of %d; write one number, or [width, height]",
                       size->child_count);
    }
    return read_int(is_pair ? size->first : size, SIDES, &layout->width, error) &&
           read_int(is_pair ? size->last : size, SIDES, &layout->height, error);
}

static bool read_channels(const Setting *channels, Convention *convention, Error *error)
{
    List list;
    if (!channels || !read_list(channels, (Range){1, MAX_CHANNELS}, &list, error)) {
        return !channels;
    }
    memset(convention->channels, 0, sizeof convention->channels);
    convention->channel_count = list.count;
    const Setting *item = list.first;
    for (int i = 0; i < list.count; i++, item = item->next) {
        const Channel **channel = &convention->channels[i];
        if (!read_row(item, &COMPLEMENTS, channel, &(Error){0}) &&
            !read_row(item, &CHANNELS, channel, error)) {
            return false;
        }
        if (!channel_check(*channel, error)) {
            return FAIL_LOCATED(item, error);
        }
    }
    return true;
}

static bool read_axes(const Setting *item, Convention *convention, Error *error)
{
    const Setting *x = setting_get(item, "x");
    const Setting *y = setting_get(item, "y");
    if (!read_row(x, &AXES, &convention->x, error) || !read_row(y, &AXES, &convention->y, error)) {
        return false;
    }
    if (convention->x->input == convention->y->input) {
        return FAIL_AT(y ? y : x, error,
                       "x is %s and y is %s, which both run along %s; set one to an axis of "
                       "n_dot_v and the other to one of roughness, from `splitsum list axes`",
                       convention->x->entry.name, convention->y->entry.name,
                       input_name(convention->x->input));
    }
    return true;
}

static bool read_texel_values(const Setting *setting, Convention *convention, Error *error)
{
    const Entry *first = catalog_row(&TEXEL_VALUES, 0);
    const Entry *chosen = first + convention->texel_values;
    bool ok = read_row(setting, &TEXEL_VALUES, &chosen, error);
    convention->texel_values = (TexelValues)(chosen - first);
    return ok;
}

static bool read_ior_list(const Setting *setting, Layout *layout, Error *error)
{
    List list;
    if (!read_list(setting, (Range){1, MAX_IORS}, &list, error)) {
        return false;
    }
    double iors[MAX_IORS];
    const Setting *item = list.first;
    for (int i = 0; i < list.count; i++, item = item->next) {
        if (!read_number(item, (Range){0.005, 200}, &iors[i], error)) {
            return false;
        }
        if (i > 0 && !((iors[i] - iors[i - 1]) * (iors[1] - iors[0]) > 0)) {
            return FAIL_AT(
                item, error,
                "%g follows %g; list the indices in rising or in falling order, each once", iors[i],
                iors[i - 1]);
        }
    }
    layout_set_iors(layout, iors, list.count);
    return true;
}

// After the channels, which say whether the table needs it.
static bool read_ior(const Setting *setting, Layout *layout, Error *error)
{
    if (setting && !read_ior_list(setting, layout, error)) {
        return false;
    }
    if (!convention_depends_on(&layout->convention, INPUT_IOR)) {
        layout_set_iors(layout, NULL, 0);
        return !setting || FAIL_AT(setting, error,
                                   "no channel depends on it; add reflected or transmitted to "
                                   "\"channels\", or remove this");
    }
    if (layout->convention.ior_count == 0) {
        layout_set_iors(layout, &(double){DEFAULT_IOR}, 1);
    }
    return true;
}

bool layout_read(const Setting *item, Layout *layout, Error *error)
{
    Convention *convention = &layout->convention;
    return read_size(setting_get(item, "size"), layout, error) &&
           read_row(setting_get(item, "visibility"), &VISIBILITIES, &convention->visibility,
                    error) &&
           read_axes(item, convention, error) &&
           read_row(setting_get(item, "grid"), &GRIDS, &convention->grid, error) &&
           read_bool(setting_get(item, "flip_y"), &convention->flip_y, error) &&
           read_texel_values(setting_get(item, "texel_values"), convention, error) &&
           read_number(setting_get(item, "min_n_dot_v"), (Range){0, 0.1}, &convention->min_n_dot_v,
                       error) &&
           read_channels(setting_get(item, "channels"), convention, error) &&
           read_ior(setting_get(item, "ior"), layout, error);
}

bool method_read(const Setting *item, Method *method, Error *error)
{
    if (setting_get(item, "brdf")) {
        return brdf_method_read(item, method, error);
    }
    *method = method_default();
    const Setting *importance = setting_get(item, "importance");
    if (!read_row(setting_get(item, "sequence"), &SEQUENCES, &method->sequence, error) ||
        !read_row(importance, &SAMPLERS, &method->sampler, error) ||
        !read_int(setting_get(item, "samples"), (Range){1, MAX_SAMPLES}, &method->samples, error) ||
        !read_seed(setting_get(item, "seed"), &method->seed, error)) {
        return false;
    }
    if (importance && method_is_quadrature(method)) {
        return FAIL_AT(importance, error,
                       "gauss is a quadrature, and takes no importance; remove this, or choose "
                       "another sequence");
    }
    return true;
}

// An output's own keys come first, then the LUT's, then the preset's.
static bool finish_image(const Setting *item, const LutConfig *lut, Output *output, Error *error)
{
    EncodeOptions *image = &output->image;
    const Preset *preset = lut->preset;
    FormatId format = image->format->id;

    image->type = image->type ? image->type : lut->type;
    image->encoding = image->encoding ? image->encoding : lut->encoding;
    bool has_presets_encoding = !image->encoding && preset_encoding(preset, format);
    if (has_presets_encoding) {
        image->encoding = preset_encoding(preset, format);
        image->type = image->type ? image->type : pixel_type(TYPE_U8);
    }
    const PixelType *preferred = preset->type ? catalog_find(&PIXEL_TYPES, preset->type) : NULL;
    if (!image->type && preferred && format != FORMAT_CSV &&
        format_allows(image->format, preferred) &&
        (!image->encoding || encoding_allows(image->encoding, preferred))) {
        image->type = preferred;
    }

    bool flip_y = setting_get(item, "flip_y") ? lut->layout.convention.flip_y
                                              : preset_flips_y(preset, format);
    if (!read_bool(setting_get(output->setting, "flip_y"), &flip_y, error)) {
        return false;
    }
    image->reverse_rows = flip_y != lut->layout.convention.flip_y;

    image->slices = lut->layout.depth;
    if (image->slices > 1 && image->encoding && image->encoding->id != ENCODING_LINEAR) {
        error_set(error, STATUS_BAD_INPUT,
                  "a table of several slices is stored linear, so that the GPU can blend them; "
                  "remove the encoding, and use type u16 or f16");
        return fail_output(output, error);
    }
    if (image->type && image->type->id == TYPE_BC6H) {
        error_set(error, STATUS_BAD_INPUT,
                  "type bc6h is for environments, and too coarse for a table; use f16 or u16");
        return fail_output(output, error);
    }
    Contents contents = {.channels = lut->layout.convention.channel_count};
    if (encode_check(image, contents, error)) {
        return true;
    }
    if (has_presets_encoding && !encoding_allows(image->encoding, image->type)) {
        error_append(error, "that encoding is the preset's");
    }
    return fail_output(output, error);
}

// A lookup reads the image that it names, or else the first.
static bool finish_lookup(const LutConfig *lut, Arena *arena, Output *output, Error *error)
{
    const Setting *texture = setting_get(output->setting, "texture");
    const char *wanted = NULL;
    if (!read_path(texture, arena, &wanted, error)) {
        return false;
    }
    for (int i = 0; i < lut->outputs.count && !output->texture; i++) {
        const Output *other = &lut->outputs.items[i];
        if (!other->language && (!wanted || strcmp(wanted, other->path) == 0)) {
            output->texture = other;
        }
    }
    if (wanted && !output->texture) {
        return FAIL_AT(texture, error,
                       "\"%s\" is no image among this table's outputs; name one of them", wanted);
    }
    return lookup_check(&lut->layout.convention, output->language, error) ||
           fail_output(output, error);
}

static bool read_outputs(const Setting *item, Arena *arena, LutConfig *lut, Error *error)
{
    OutputRules rules = {&OUTPUT_KEYS, CODE_LOOKUP, .takes_images = true};
    bool ok = outputs_read(item, &rules, arena, &lut->outputs, error);
    for (int i = 0; ok && i < lut->outputs.count; i++) {
        Output *output = &lut->outputs.items[i];
        ok = output->language ? finish_lookup(lut, arena, output, error)
                              : finish_image(item, lut, output, error);
    }
    return ok;
}

static bool read_tolerance(const Setting *item, LutConfig *lut, Error *error)
{
    const Setting *setting = setting_get(item, "tolerance");
    if (setting && setting_get(item, "size")) {
        return FAIL_AT(setting, error,
                       "it chooses the size, and \"size\" is given too; remove one");
    }
    if (setting && convention_lobe_fit(&lut->layout.convention)) {
        return FAIL_AT(
            setting, error,
            "an LTC's matrix has no true value to come within it; give a \"size\" instead");
    }
    if (setting && lut->layout.depth > 1) {
        return FAIL_AT(setting, error,
                       "it is for tables of one slice; give one \"ior\", or a \"size\"");
    }
    return read_error_limit(setting, &lut->tolerance, error);
}

bool lut_config_read(const Setting *item, Arena *arena, LutConfig *lut, Error *error)
{
    *lut = (LutConfig){.setting = item, .preset = catalog_row(&PRESETS, 0)};
    if (!check_object(item, &LUT_KEYS, error) ||
        !read_name(setting_get(item, "name"), &lut->name, error) ||
        !read_row(setting_get(item, "preset"), &PRESETS, &lut->preset, error)) {
        return false;
    }
    lut->layout = preset_layout(lut->preset);
    return layout_read(item, &lut->layout, error) &&
           brdf_config_read(item, arena, &lut->layout.convention, &lut->brdf, error) &&
           method_read(item, &lut->method, error) &&
           read_row(setting_get(item, "type"), &PIXEL_TYPES, &lut->type, error) &&
           read_row(setting_get(item, "encoding"), &ENCODINGS, &lut->encoding, error) &&
           read_error_limit(setting_get(item, "max_error"), &lut->max_error, error) &&
           read_tolerance(item, lut, error) &&
           (table_check_work(&lut->layout, &lut->method, error) || FAIL_LOCATED(item, error)) &&
           read_outputs(item, arena, lut, error);
}
