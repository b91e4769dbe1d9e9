// Tables, environments and fits in memory, against closed forms.
#include <math.h>
#include <splitsum.h>
#include <stddef.h>
#include <string.h>

#include "helpers/helpers.h"

static ss_error error;
static char warnings[4096];

static void keep_warning(void *context, const char *message)
{
    (void)context;
    strncat(warnings, message, sizeof warnings - strlen(warnings) - 1);
}

static const ss_options OPTIONS = {.on_warning = keep_warning};

#define ASSERT_DONE(call) cr_assert_eq(call, SS_OK, "%s", error.message)

static void assert_refused(ss_status status, const char *words)
{
    cr_assert(status == SS_BAD_INPUT && strstr(error.message, words), "%s: %s", words,
              error.message);
}

static ss_table *table_of(const char *settings)
{
    ss_table *table;
    ASSERT_DONE(ss_table_create(settings, &OPTIONS, &table, &error));
    return table;
}

Test(api, a_table_tells_its_channels_and_row_order)
{
    for (int flip_y = 0; flip_y < 2; flip_y++) {
        ss_table *table =
            table_of(flip_y ? "{\"size\": 3, \"grid\": \"ends\", \"channels\": [\"b\", \"e\"], "
                              "\"flip_y\": true}"
                            : "{\"size\": 3, \"grid\": \"ends\", \"channels\": [\"b\", \"e\"]}");
        const ss_layout *layout = ss_table_layout(table);
        cr_assert_str_eq(layout->channels[0], "b");
        cr_assert_str_eq(layout->channels[1], "e");
        cr_assert_str_eq(layout->x, "n_dot_v");
        cr_assert_str_eq(layout->y, "roughness");
        cr_assert_str_eq(layout->grid, "ends");
        cr_assert(!layout->channels[2] && layout->slice_count == 1 && !layout->iors);
        int roughest = layout->flip_y ? 0 : 2;
        ASSERT_NEAR(table->values[(roughest * 3 + 2) * 2 + 1], 1 - log(2), 5e-5);
        ss_table_free(table);
    }
    cr_assert_str_empty(warnings);
}

Test(api, each_slice_reflects_as_its_index_of_refraction_does)
{
    ss_table *table = table_of(
        "{\"size\": 2, \"grid\": \"ends\", \"channels\": [\"reflected\"], \"ior\": [1.2, 1.5, 3]}");
    const ss_layout *layout = ss_table_layout(table);
    cr_assert(layout->slice_count == 3 && table->height == 2 && layout->iors[2] == 3);
    for (int slice = 0; slice < 3; slice++) {
        double ior = layout->iors[slice];
        ASSERT_NEAR(table->values[slice * 4 + 1], pow((ior - 1) / (ior + 1), 2), 1e-4);
    }
    ss_table_free(table);
}

Test(api, a_setting_without_effect_is_named_and_changes_nothing)
{
    ss_table *plain = table_of("{\"size\": 4, \"type\": \"f32\"}");
    cr_assert_str_empty(warnings);
    ss_table *typed = table_of("{\"size\": 4, \"type\": \"u8\"}");
    cr_assert(strstr(warnings, "\"type\" has no effect"));
    cr_assert_arr_eq(plain->values, typed->values, sizeof(float[4 * 4 * 2]));
    ss_table_free(typed);

    ss_options options = {.check = 1, .on_warning = keep_warning, .reserved = {[2] = &options}};
    ss_fit *fit;
    ss_fit_settings settings = {plain, .model = "dfg_fast", .json = "{\"log\": true}"};
    ASSERT_DONE(ss_fit_create(&settings, &options, &fit, &error));
    cr_assert(strstr(warnings, "check have no") && strstr(warnings, "reserved") &&
              strstr(warnings, "\"log\" has no effect"));
    ss_fit_free(fit);
    ss_table_free(plain);
}

enum {
    WIDTH = 128,
    HEIGHT = 64
};

// Red is 1, green is 1 + y, blue is 0, and alpha is not a number.
static ss_image sky(void)
{
    static float pixels[HEIGHT][WIDTH][4];
    for (int row = 0; row < HEIGHT; row++) {
        for (int column = 0; column < WIDTH; column++) {
            float texel[4] = {1, (float)(1 + cos(M_PI * (row + 0.5) / HEIGHT)), 0, NAN};
            memcpy(pixels[row][column], texel, sizeof texel);
        }
    }
    return (ss_image){WIDTH, HEIGHT, 4, pixels[0][0]};
}

static const float *centre(const ss_image *face)
{
    return &face->pixels[(ptrdiff_t)(face->height / 2 * face->width + face->width / 2) * 3];
}

Test(api, an_environment_has_the_closed_form_of_a_linear_sky)
{
    ss_environment_settings settings = {
        sky(), .size = 19, .levels = 2,
        .json = "{\"irradiance\": {\"size\": 5}, \"skybox\": {\"size\": 7}}"};
    ss_environment *lit;
    ASSERT_DONE(ss_environment_create(&settings, &OPTIONS, &lit, &error));
    cr_assert(lit->level_count == 2 && lit->levels[0].roughness == 0 &&
              lit->levels[1].roughness == 1 && lit->levels[1].faces[5].width == 9);
    cr_assert(lit->irradiance.face_count == 6 && lit->skybox.faces[0].height == 7);
    const double up[6] = {0, 0, 1, -1, 0, 0};
    for (int face = 0; face < 6; face++) {
        ASSERT_NEAR(centre(&lit->levels[0].faces[face])[1], 1 + up[face], 0.01);
        ASSERT_NEAR(centre(&lit->skybox.faces[face])[1], 1 + up[face], 0.03);
        ASSERT_NEAR(centre(&lit->levels[1].faces[face])[1], 1 + up[face] * 2 / 3, 0.005);
        ASSERT_NEAR(centre(&lit->irradiance.faces[face])[1], 1 + up[face] * 2 / 3, 0.005);
        ASSERT_NEAR(centre(&lit->irradiance.faces[face])[0], 1, 1e-5);
    }
    for (int i = 0; i < 9; i++) {
        ASSERT_NEAR(lit->sh[i][1], i == 0 ? 1 : i == 1 ? 2.0 / 3 : 0, 0.005);
    }
    ASSERT_NEAR(lit->max_error, 0, 0.01);
    cr_assert_str_empty(warnings);
    ss_environment_free(lit);
}

Test(api, an_environment_is_clamped_and_says_that_nothing_is_spread)
{
    ss_environment_settings settings = {sky(), .size = 4,
                                        .json = "{\"clamp\": 0.25, \"spread\": true}"};
    ss_environment *lit;
    ASSERT_DONE(ss_environment_create(&settings, &OPTIONS, &lit, &error));
    ASSERT_NEAR(centre(&lit->levels[0].faces[2])[1], 0.25, 1e-4);
    cr_assert(strstr(warnings, "\"spread\" has no effect"));
    ss_environment_free(lit);
}

Test(api, a_table_reads_the_users_brdf_from_a_shader)
{
    ss_table *table =
        table_of("{\"size\": 3, \"grid\": \"ends\", \"channels\": [\"e\"], \"brdf\": {\"shader\": "
                 "\"" SOURCE_DIR "/configs/own_brdf.glsl\", \"function\": \"specular\"}}");
    ASSERT_NEAR(table->values[2], 1, 1e-3); // A mirror.
    cr_assert_gt(fabs(table->values[8] - (1 - log(2))), 0.05, "that is GGX's value");
    ss_table_free(table);
}

Test(api, another_projection_is_one_picture)
{
    ss_environment_settings settings = {sky(), .size = 16,
                                        .json = "{\"projection\": \"octahedral\"}"};
    ss_environment *lit;
    ASSERT_DONE(ss_environment_create(&settings, NULL, &lit, &error));
    cr_assert(lit->levels[0].face_count == 1 && lit->levels[0].faces[0].width == 16);
    cr_assert_eq(lit->skybox.face_count, 0);
    ss_environment_free(lit);
}

static void refuse_environment(ss_environment_settings settings, const char *words)
{
    ss_environment *lit = &(ss_environment){0};
    assert_refused(ss_environment_create(&settings, NULL, &lit, &error), words);
    cr_assert_null(lit);
}

Test(api, an_environment_refuses_what_it_cannot_honour)
{
    typedef ss_environment_settings Settings;
    const float *pixels = sky().pixels;
    refuse_environment((Settings){0}, "no source");
    refuse_environment((Settings){.source = {8, 4, 2, pixels}}, "2 channels");
    refuse_environment((Settings){.source = {-8, -4, 3, pixels}}, "-8 x -4");
    refuse_environment((Settings){.source = {9, 2, 3, pixels}}, "source: ");
    refuse_environment((Settings){sky(), .size = -1}, "size: ");
    refuse_environment((Settings){sky(), .rotation = NAN}, "not a finite number");
    refuse_environment((Settings){sky(), .preset = "babilon"}, "babylon");
    refuse_environment((Settings){sky(), .size = 8, .json = "{\"size\": 4}"}, "sets it too");
    refuse_environment((Settings){sky(), .json = "{\"source_encoding\": 2}"}, "in a file");
    refuse_environment((Settings){sky(), .json = "{\"sh\": {\"outputs\": \"a.h\"}}"}, "ss_bake");
    refuse_environment((Settings){sky(), .json = "[]"}, "no JSON object");
    assert_refused(ss_environment_create(&(Settings){.source = sky()}, NULL, NULL, &error), "NULL");
}

static const double XS[] = {0, 0.001, 1, 2, 1234};
static const double YS[] = {-3, -2.9975, -0.5, 2, 3082};
static const ss_column LINE[] = {{"x", XS}, {"y", YS}};

Test(api, a_fit_of_columns_finds_their_line)
{
    ss_fit_settings settings = {
        .columns = LINE,
        .column_count = 2,
        .row_count = 5,
        .language = "wgsl",
        .json = "{\"name\": \"ramp\", \"model\": {\"parameters\": {\"k\": 1, \"c\": 0}, "
                "\"outputs\": {\"y\": \"k * x + c\"}}}"};
    ss_fit *fit;
    ASSERT_DONE(ss_fit_create(&settings, NULL, &fit, &error));
    cr_assert(fit->parameter_count == 2 && fit->cost == 1 && strstr(fit->code, "fn ramp("));
    cr_assert_str_eq(fit->parameter_names[1], "c");
    ASSERT_NEAR(fit->parameters[0], 2.5, 1e-6);
    ASSERT_NEAR(fit->parameters[1], -3, 1e-6);
    ASSERT_NEAR(fit->max_error, 0, 1e-6);
    ss_fit_free(fit);
}

Test(api, a_fit_outlives_its_table_and_can_take_its_texels)
{
    ss_table *table = table_of("{\"size\": 8}");
    ss_fit *fits[2];
    ss_fit_settings settings = {table, .model = "dfg_fast"};
    ASSERT_DONE(ss_fit_create(&settings, NULL, &fits[0], &error));
    settings.json = "{\"target\": {\"texels\": \"table\"}}";
    ASSERT_DONE(ss_fit_create(&settings, NULL, &fits[1], &error));
    ss_table_free(table);
    for (int i = 0; i < 2; i++) {
        cr_assert(strstr(fits[i]->code, "vec2 fit(float n_dot_v, float roughness)"));
        cr_assert(*fits[i]->parameter_names[0] && fits[i]->rms_error < fits[i]->max_error);
    }
    cr_assert_neq(fits[0]->parameters[0], fits[1]->parameters[0]);
    ss_fit_free(fits[0]);
    ss_fit_free(fits[1]);
}

static void refuse_fit(ss_fit_settings settings, const char *words)
{
    ss_fit *fit = &(ss_fit){0};
    assert_refused(ss_fit_create(&settings, NULL, &fit, &error), words);
    cr_assert_null(fit);
}

Test(api, a_fit_refuses_what_it_cannot_honour)
{
    typedef ss_fit_settings Settings;
    ss_table *table = table_of("{\"size\": 2}");
    refuse_fit((Settings){.model = "dfg_fast"}, "target");
    refuse_fit((Settings){table, LINE, 2, 5, .model = "dfg_fast"}, "keep to one");
    refuse_fit((Settings){table, .model = "dfg_fast", .max_cost = 9}, "max_cost");
    refuse_fit((Settings){table, .model = "dfg_fast", .language = "glls"}, "language: ");
    refuse_fit((Settings){table, .model = "dfg_fast", .json = "{\"outputs\": \"f.h\"}"}, "ss_bake");
    refuse_fit((Settings){NULL, LINE, 2, 0, .model = "auto"}, "0 rows");
    refuse_fit((Settings){NULL, (ss_column[]){{"x", XS}, {"a,b", YS}}, 2, 5, .model = "auto"},
               "columns[1]");
    refuse_fit(
        (Settings){NULL, (ss_column[]){{"x", XS}, {"y", &(double){NAN}}}, 2, 1, .model = "auto"},
        "values[0]");
    ss_table_free(table);
}
