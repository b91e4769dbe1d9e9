#include <string.h>

#include "helpers/helpers.h"
#include "tool/config/recipe.h"

static bool read_text(const char *json, Config *config)
{
    const Setting *root = setting_parse(json, &test_arena, &test_error);
    return root && config_read(root, &test_arena, config, &test_error);
}

static void assert_refused(const char *json, const char *words)
{
    Config config;
    ASSERT_FAILS(read_text(json, &config), STATUS_BAD_INPUT, words);
}

static LutConfig read_lut(const char *members)
{
    Config config;
    ASSERT_OK(read_text(
        arena_printf(&test_arena, &test_error, "{\"luts\": [{\"name\": \"t\", %s}]}", members),
        &config));
    return config.luts[0];
}

Test(config, a_syntax_error_has_its_place_and_cause)
{
    assert_refused("", "empty");
    assert_refused("{\n  \"a\": 1\n  \"b\": 2}", "line 3, column 3: a comma or a } is missing");
    assert_refused("{'a': 1}", "line 1, column 2: single or curly quotes");
    assert_refused("{a: 1}", "put it in double quotes");
    assert_refused("{\"a\": 0,5}", "a comma cannot stand inside a number");
    assert_refused("{\"a\": 1e999}", "finite");
    assert_refused("{\"a\": \"out\\\"}", "end no path in a backslash");
    assert_refused("{\"a\": [,]}", "a value should stand here");
    assert_refused("{\"a\": \"b\\u0000\"}", "NUL");
    assert_refused("{\"a\": \"b\\ud83d\"}", "half a character");
    assert_refused("{} {}", "text follows");
    assert_refused("{} /* ", "never ends");
    assert_refused("[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[", "nested");
}

Test(config, a_wrong_setting_has_its_place_and_remedy)
{
    assert_refused(
        "{\"luts\": [{\"name\": \"t\",\n \"smaples\": 4}]}",
        "line 2, column 2: luts[0].smaples: unknown key \"smaples\"; did you mean \"samples\"?");
    assert_refused("{\"luts\": [],\n\"LUTS\": []}",
                   "line 2, column 1: LUTS: the key is repeated from line 1");
    assert_refused("{\"luts\": [{\"size\": [4, 0]}]}",
                   "luts[0].size[1]: 0 is out of range; write a whole number from 1 to 4096");
    assert_refused("{\"luts\": [{\"size\": 1.5}]}", "fraction");
    assert_refused("{\"luts\": [{\"size\": true}]}", "found true or false; write a whole number");
    assert_refused("{\"luts\": [{\"samples\": \"1,024\"}]}", "decimals or thousands");
    assert_refused("{\"luts\": [{\"x\": \"alpha\"}]}", "x is alpha and y is roughness");
    assert_refused("{\"luts\": [{\"sequence\": \"gauss\", \"importance\": \"ggx\"}]}",
                   "takes no importance");
    assert_refused("{\"luts\": [{}]}", "\"name\" is missing");
    assert_refused("{\"luts\": [{\"name\": \"t\"}, {\"name\": \"T\"}]}", "is taken");
    assert_refused("{\"luts\": [{\"outputs\": [{\"file\": \"t.png\", \"type\": \"f32\"}]}]}",
                   "outputs[0]: t.png");
    assert_refused("{\"output_dir\": \"out\\new\"}", "write / or \\\\ between folders");
    assert_refused("{\"output_dir\": \"C:\\\\out\"}", "Windows drive");
    assert_refused("{\"version\": 2, \"future\": 1}", "use a newer splitsum");
    assert_refused("{\"luts\": [{\"size\": [1,024]}]}", "cannot start with 0");
    assert_refused("{\"luts\": [{\"samples\": \"1.000\"}]}", "decimals or thousands");
    assert_refused("{\"output_dir\": \"~/out\"}", "relative to the config");
    assert_refused("{\"output_dir\": \"\\\\\\\\server\\\\out\"}", "network share");
    assert_refused("{\"environments\": {\"source\": \"s\", \"outputs\": {\"file\": \"s.h\", "
                   "\"type\": \"f32\"}}}",
                   "s.h is code");
    assert_refused("[]", "write an object");
}

Test(config, loose_spellings_mean_what_the_strict_ones_do)
{
    LutConfig lut =
        read_lut("/* c */ \"SIZE\": \"32X16\", // c\n \"Preset\": \" Bevy\", \"flip_y\": True,"
                 "\"samples\": \"64\", \"max_error\": \"0,001\", \"channels\": \"E\","
                 "\"outputs\": [\"..\\maps\\new.KTX2\", \"a\\\\b.png\",],");
    cr_assert(lut.layout.width == 32 && lut.layout.height == 16 && lut.layout.convention.flip_y);
    cr_assert(lut.method.samples == 64 && lut.max_error == 0.001);
    cr_assert_str_eq(lut.preset->entry.name, "bevy");
    cr_assert_eq(lut.layout.convention.channels[0], channel_get(CHANNEL_E));
    cr_assert_str_eq(lut.outputs.items[0].path, "../maps/new.KTX2");
    cr_assert_str_eq(lut.outputs.items[1].path, "a/b.png");
    cr_assert_eq(lut.outputs.items[0].image.format->id, FORMAT_KTX2);
}

Test(config, a_preset_gives_way_to_the_table_and_the_table_to_the_output)
{
    const char *outputs =
        "\"outputs\": [\"t.exr\", \"t.h\", {\"file\": \"u.exr\", \"flip_y\": false}]";
    LutConfig lut =
        read_lut(arena_printf(&test_arena, &test_error, "\"preset\": \"filament\", %s", outputs));
    const Output *items = lut.outputs.items;
    cr_assert(lut.layout.convention.flip_y && !items[0].image.reverse_rows);
    cr_assert(items[1].image.reverse_rows && items[2].image.reverse_rows);

    lut = read_lut(arena_printf(&test_arena, &test_error,
                                "\"preset\": \"filament\", \"flip_y\": true, %s", outputs));
    cr_assert_not(lut.outputs.items[1].image.reverse_rows);
}

Test(config, every_truncated_prefix_is_refused)
{
    char *text = (char *)read_project_file("configs/default.json").data;
    Config config;
    ASSERT_OK(read_text(text, &config));
    for (char *end = strrchr(text, '}'); end >= text; end--) {
        *end = '\0';
        assert_refused(text, "line ");
    }
}

// Files out in the world hold these words, so they must always read.
Test(config, a_version_1_recipe_reads)
{
    const char *recipe =
        "{\"generator\": \"splitsum 1.0.0\", \"version\": 1, \"size\": [64, 32], "
        "\"visibility\": \"schlick_ggx\", \"x\": \"alpha\", \"y\": \"sqrt_n_dot_v\", "
        "\"grid\": \"ends\", \"flip_y\": true, \"channels\": [\"b\", \"e\", \"sheen\"], "
        "\"encoding\": \"rgbd\", \"sequence\": \"gauss\", \"samples\": 1280}";
    LutRecipe parsed;
    ASSERT_OK(recipe_read_lut(recipe, &test_arena, &parsed, &test_error));

    Buffer again = {0};
    recipe_write_lut(&parsed.layout, &parsed.method, &(EncodeOptions){.encoding = parsed.encoding},
                     &again);
    const char *keys = strstr(recipe, "\"version\"");
    cr_assert_arr_eq(strstr(again.data, "\"version\""), keys, strlen(keys) - 1); // More may follow.
    buffer_free(&again);
}
