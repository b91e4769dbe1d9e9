#include "tool/config/recipe.h"

#include <string.h>

#include "core/table/table_methods.h"
#include "tool/config/brdf_config.h"
#include "tool/config/sections.h"

static JsonWriter begin_recipe(Buffer *out)
{
    JsonWriter json = {.out = out, .one_line = true};
    json_begin_object(&json, NULL);
    json_string(&json, "generator", "splitsum " SPLITSUM_VERSION);
    json_number(&json, "version", CONFIG_VERSION);
    return json;
}

static void write_encoding(const EncodeOptions *image, JsonWriter *json)
{
    json_string(json, "encoding", image->encoding ? image->encoding->entry.name : "linear");
}

void recipe_write_lut(const Layout *layout, const Method *method, const EncodeOptions *image,
                      Buffer *out)
{
    JsonWriter json = begin_recipe(out);
    layout_write_json(layout, &json);
    write_encoding(image, &json);
    if (convention_uses_method(&layout->convention)) {
        method_write_json(method, &json);
    }
    own_methods_write_json(&layout->convention, &json);
    json_end_object(&json);
}

void recipe_write_environment(const EnvironmentConfig *environment, const Output *output,
                              const char *contents, Buffer *out)
{
    const EnvironmentSettings *settings = &environment->settings;
    JsonWriter json = begin_recipe(out);
    json_string(&json, "contents", contents);
    const PixelType *type = output->container ? NULL : encode_type(&output->image);
    if (type && (type->id == TYPE_U8 || type->id == TYPE_U16)) {
        write_encoding(&output->image, &json);
    }
    source_config_write(&environment->source, &json);
    json_number(&json, "rotation", settings->orientation.rotation);
    json_bool(&json, "mirror", settings->orientation.mirror);
    json_number(&json, "scale", settings->scale);
    if (environment->clamp > 0) {
        json_number(&json, "clamp", environment->clamp);
    }
    if (environment->spread) {
        json_bool(&json, "spread", true);
    }
    if (settings->projection != CUBE_PROJECTION) {
        json_string(&json, "projection", environment->projection_name);
    }
    if (strcmp(contents, "specular") == 0) {
        if (settings->lobe != GGX_LOBE) {
            json_string(&json, "lobe", settings->lobe->entry.name);
        }
        json_number(&json, "size", settings->size);
        json_begin_array(&json, "mip_mapping");
        for (int level = 0; level < settings->mips.level_count; level++) {
            json_number(&json, NULL, mip_roughness(&settings->mips, level));
        }
        json_end_array(&json);
    }
    json_end_object(&json);
}

// A recipe stands alone, so its BRDF is always a formula.
static bool read_brdf(const Setting *root, Arena *arena, Convention *convention, Error *error)
{
    BrdfConfig *brdf;
    return brdf_config_read(root, arena, convention, &brdf, error) &&
           (brdf ? !brdf->shader.path || FAIL_INPUT(error, "its BRDF is no formula")
                 : setting_get(root, "visibility") ||
                       FAIL_INPUT(error, "it names no visibility term"));
}

static const Setting *parse_recipe(const char *recipe, Arena *arena, Error *error)
{
    const char *text = text_decode(
        (Bytes){(const uint8_t *)recipe, strnlen(recipe, MAX_CONFIG_BYTES)}, arena, error);
    return text ? setting_parse(text, arena, error) : NULL;
}

const Encoding *recipe_encoding(const char *recipe)
{
    Arena arena = {0};
    Error ignored;
    const Encoding *encoding = NULL;
    const Setting *root = parse_recipe(recipe, &arena, &ignored);
    bool ok = root && read_row(setting_get(root, "encoding"), &ENCODINGS, &encoding, &ignored);
    arena_free(&arena);
    return ok ? encoding : NULL;
}

bool recipe_read_lut(const char *recipe, Arena *arena, LutRecipe *parsed, Error *error)
{
    *parsed =
        (LutRecipe){{convention_default(), 1, 1, 1}, .encoding = encoding_of(ENCODING_LINEAR)};

    const Setting *root = parse_recipe(recipe, arena, error);
    return root && layout_read(root, &parsed->layout, error) &&
           read_brdf(root, arena, &parsed->layout.convention, error) &&
           read_row(setting_get(root, "encoding"), &ENCODINGS, &parsed->encoding, error) &&
           (!setting_get(root, "sequence") || method_read(root, &parsed->method, error));
}
