#include <string.h>

#include "config/sections.h"
#include "emit/lookup.h"

static const Keys LUT_KEYS = {{"name", "preset", "size", "visibility", "x", "y", "grid", "flip_y",
                               "channels", "type", "encoding", "sequence", "samples", "seed",
                               "importance", "max_error", "outputs"}};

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
        if (!read_row(item, &CHANNELS, &convention->channels[i], error)) {
            return false;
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
    if (convention->x->is_roughness == convention->y->is_roughness) {
        return FAIL_AT(y ? y : x, error,
                       "x is %s and y is %s; set one to n_dot_v or sqrt_n_dot_v, and the other to "
                       "roughness or alpha",
                       convention->x->entry.name, convention->y->entry.name);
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
           read_channels(setting_get(item, "channels"), convention, error);
}

bool method_read(const Setting *item, Method *method, Error *error)
{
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
    image->encoding = image->encoding ? image->encoding : preset_encoding(preset, format);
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

    Contents contents = {.channels = lut->layout.convention.channel_count};
    return encode_check(image, contents, error) || fail_output(output, error);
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

bool lut_config_read(const Setting *item, Arena *arena, LutConfig *lut, Error *error)
{
    *lut = (LutConfig){.setting = item, .preset = catalog_row(&PRESETS, 0)};
    if (!check_object(item, &LUT_KEYS, error) ||
        !read_name(setting_get(item, "name"), &lut->name, error) ||
        !read_row(setting_get(item, "preset"), &PRESETS, &lut->preset, error)) {
        return false;
    }
    lut->layout = preset_layout(lut->preset);
    return layout_read(item, &lut->layout, error) && method_read(item, &lut->method, error) &&
           read_row(setting_get(item, "type"), &PIXEL_TYPES, &lut->type, error) &&
           read_row(setting_get(item, "encoding"), &ENCODINGS, &lut->encoding, error) &&
           read_error_limit(setting_get(item, "max_error"), &lut->max_error, error) &&
           (table_check_work(&lut->layout, &lut->method, error) || FAIL_LOCATED(item, error)) &&
           read_outputs(item, arena, lut, error);
}
