#include "config/recipe.h"

#include <string.h>

#include "config/sections.h"
#include "os/path.h"

static JsonWriter begin_recipe(Buffer *out)
{
    JsonWriter json = {.out = out, .one_line = true};
    json_begin_object(&json, NULL);
    json_string(&json, "generator", "splitsum " SPLITSUM_VERSION);
    json_number(&json, "version", CONFIG_VERSION);
    return json;
}

void recipe_write_lut(const Layout *layout, const Method *method, const EncodeOptions *image,
                      Buffer *out)
{
    JsonWriter json = begin_recipe(out);
    layout_write_json(layout, &json);
    json_string(&json, "encoding", image->encoding ? image->encoding->entry.name : "linear");
    method_write_json(method, &json);
    json_end_object(&json);
}

void recipe_write_environment(const EnvironmentConfig *environment, const char *contents,
                              Buffer *out)
{
    const EnvironmentSettings *settings = &environment->settings;
    JsonWriter json = begin_recipe(out);
    json_string(&json, "contents", contents);
    json_string(&json, "source", path_file_name(environment->source));
    json_number(&json, "rotation", settings->orientation.rotation);
    json_bool(&json, "mirror", settings->orientation.mirror);
    json_number(&json, "scale", settings->scale);
    if (strcmp(contents, "specular") == 0) {
        json_number(&json, "size", settings->size);
        json_begin_array(&json, "mip_mapping");
        for (int level = 0; level < settings->mips.level_count; level++) {
            json_number(&json, NULL, mip_roughness(&settings->mips, level));
        }
        json_end_array(&json);
    }
    json_end_object(&json);
}

bool recipe_read_lut(const char *recipe, Claim *claim, Error *error)
{
    *claim = (Claim){{convention_default(), 1, 1}, .encoding = encoding_of(ENCODING_LINEAR)};

    Arena arena = {0};
    const char *text = text_decode(
        (Bytes){(const uint8_t *)recipe, strnlen(recipe, MAX_CONFIG_BYTES)}, &arena, error);
    const Setting *root = text ? setting_parse(text, &arena, error) : NULL;
    bool ok =
        root &&
        (setting_get(root, "visibility") || FAIL_INPUT(error, "it names no visibility term")) &&
        layout_read(root, &claim->layout, error) &&
        read_row(setting_get(root, "encoding"), &ENCODINGS, &claim->encoding, error) &&
        (!setting_get(root, "sequence") || method_read(root, &claim->method, error));
    arena_free(&arena);
    return ok;
}
