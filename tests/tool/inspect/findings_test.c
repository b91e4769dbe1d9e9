#include <math.h>
#include <string.h>

#include "test_tables.h"

enum {
    SIZE = 32
};

static DecodedImage usual_image(void)
{
    Layout layout = usual_layout(SIZE);
    return baked_image(&layout, method_exact());
}

// `ids` are all the findings, in order.
static Inspection assert_findings(const DecodedImage *image, const LutRecipe *recipe,
                                  const char *ids)
{
    Inspection inspection = inspected(image, recipe);
    Buffer found = {0};
    for (int i = 0; i < inspection.finding_count; i++) {
        buffer_printf(&found, "%s%s", i > 0 ? " " : "", inspection.findings[i].id);
    }
    cr_assert(inspection.identified && strcmp(buffer_text(&found), ids) == 0, "%s",
              inspection_text(&inspection));
    buffer_free(&found);
    return inspection;
}

static double to_gamma(double value)
{
    return pow(value, 1 / 2.2);
}

static double from_gamma(double value)
{
    return pow(value, 2.2);
}

Test(findings, each_curve_is_named)
{
    const struct {
        double (*curve)(double);
        TransferId transfer;
        const char *id;
    } cases[] = {
        {srgb_from_linear, TRANSFER_SRGB, "saved_as_srgb"},
        {to_gamma, TRANSFER_GAMMA, "saved_as_srgb"},
        {srgb_to_linear, TRANSFER_SRGB_DECODED, "decoded_as_srgb"},
        {from_gamma, TRANSFER_GAMMA_DECODED, "decoded_as_srgb"},
    };
    for (size_t n = 0; n < COUNT_OF(cases); n++) {
        DecodedImage image = usual_image();
        apply_curve(&image, cases[n].curve);
        Inspection inspection = assert_findings(&image, NULL, cases[n].id);
        cr_assert_eq(inspection.match.hypothesis.transfer, cases[n].transfer);
    }
}

Test(findings, linear_values_under_an_srgb_tag)
{
    DecodedImage image = usual_image();
    image.info.color_tag = COLOR_SRGB;
    assert_findings(&image, NULL, "wrong_color_tag");
}

static double truncate_to_8_bits(double value)
{
    return floor(value * 255) / 255;
}

Test(findings, banding_is_seen_through_a_wider_type)
{
    DecodedImage image = usual_image();
    apply_curve(&image, truncate_to_8_bits);
    Inspection inspection = assert_findings(&image, NULL, "banding");
    cr_assert(inspection.match.hypothesis.rounded_down);
}

static double direct_light_alpha(double roughness)
{
    return 2 * pow(roughness + 1, 2) / 8;
}

static double plain_roughness(double roughness)
{
    return roughness;
}

static double fourth_power(double roughness)
{
    return pow(roughness, 4);
}

Test(findings, a_wrong_alpha_in_the_visibility_term)
{
    const struct {
        double (*alpha)(double);
        const char *ids;
    } cases[] = {
        {direct_light_alpha, "direct_light_k sampling_noise"},
        {plain_roughness, "alpha_as_roughness sampling_noise"},
        {fourth_power, "alpha_as_roughness energy_above_1 sampling_noise large_error"},
    };
    const Visibility *schlick = catalog_find(&VISIBILITIES, "schlick_ggx");
    for (size_t n = 0; n < COUNT_OF(cases); n++) {
        Visibility term = *schlick;
        term.masking_alpha = cases[n].alpha;
        Layout layout = usual_layout(SIZE);
        layout.convention.visibility = &term;
        DecodedImage image = baked_image(&layout, textbook(1024));
        Inspection inspection = assert_findings(&image, NULL, cases[n].ids);
        cr_assert_eq(inspection.replacement.layout.convention.visibility, schlick);
    }
}

Test(findings, a_wrong_alpha_along_the_axis)
{
    LutRecipe recipe = {usual_layout(SIZE), .encoding = encoding_of(ENCODING_LINEAR)};
    recipe.layout.convention.y = catalog_find(&AXES, "alpha");
    DecodedImage image = baked_image(&recipe.layout, method_exact());
    assert_findings(&image, NULL, "alpha_as_roughness");
    assert_findings(&image, &recipe, "");

    recipe.layout.convention.y = catalog_find(&AXES, "sqrt_roughness");
    image = baked_image(&recipe.layout, method_exact());
    Inspection inspection = assert_findings(&image, NULL, "alpha_as_roughness");
    cr_assert_eq(inspection.replacement.layout.convention.y, recipe.layout.convention.y);
    assert_findings(&image, &recipe, "");
}

// The nearest texel of a table that has one at every half step.
static DecodedImage shifted_image(int half_columns, int half_rows)
{
    Layout layout = usual_layout(2 * SIZE + 1);
    layout.convention.grid = catalog_find(&GRIDS, "ends");
    Image fine = baked_image(&layout, method_exact()).image;
    DecodedImage image = blank_image(SIZE, SIZE, 2);
    for (int i = 0; i < SIZE * SIZE; i++) {
        int column = clamp_int(i % SIZE * 2 + 1 + half_columns, 0, 2 * SIZE);
        int row = clamp_int(i / SIZE * 2 + 1 + half_rows, 0, 2 * SIZE);
        memcpy(image_pixel(&image.image, i % SIZE, i / SIZE), image_pixel(&fine, column, row),
               2 * sizeof(float));
    }
    return image;
}

Test(findings, shifts_are_measured)
{
    const struct {
        int half_columns, half_rows;
        const char *ids;
    } cases[] = {
        {0, 2, "shifted_rows"},
        {0, -6, "shifted_rows"},
        {2, 0, "shifted_columns"},
        {-1, -1, "shifted_rows shifted_columns"},
    };
    for (size_t n = 0; n < COUNT_OF(cases); n++) {
        DecodedImage image = shifted_image(cases[n].half_columns, cases[n].half_rows);
        Inspection inspection = assert_findings(&image, NULL, cases[n].ids);
        cr_assert_eq(2 * inspection.match.hypothesis.shift_x, cases[n].half_columns);
        cr_assert_eq(2 * inspection.match.hypothesis.shift_y, cases[n].half_rows);
        cr_assert_lt(inspection.measurement.errors[0].max.value, 1e-4);
    }
}

Test(findings, a_mirrored_table_contradicts_its_recipe)
{
    Image truth = usual_image().image;
    DecodedImage image = usual_image();
    for (int i = 0; i < SIZE * SIZE; i++) {
        memcpy(image_pixel(&image.image, i % SIZE, i / SIZE),
               image_pixel(&truth, SIZE - 1 - i % SIZE, i / SIZE), 2 * sizeof(float));
    }
    LutRecipe recipe = {usual_layout(SIZE), .encoding = encoding_of(ENCODING_LINEAR)};
    assert_findings(&image, &recipe, "recipe_contradicted mirrored_x");
}

Test(findings, a_recipe_is_checked_in_each_of_its_parts)
{
    DecodedImage image = usual_image();
    LutRecipe recipes[5];
    for (size_t i = 0; i < COUNT_OF(recipes); i++) {
        recipes[i] = (LutRecipe){usual_layout(SIZE), .encoding = encoding_of(ENCODING_LINEAR)};
    }
    assert_findings(&image, &recipes[0], "");
    recipes[0].layout.width++;
    recipes[1].layout.convention.grid = catalog_find(&GRIDS, "ends");
    recipes[2].layout.convention.visibility = catalog_find(&VISIBILITIES, "smith_separable");
    recipes[3].layout.convention.channels[0] = channel_get(CHANNEL_E);
    recipes[4].encoding = encoding_of(ENCODING_RGBD);
    for (size_t i = 0; i < COUNT_OF(recipes); i++) {
        assert_findings(&image, &recipes[i], "recipe_contradicted");
    }
}

static double brighten(double value)
{
    return 1.1 * value;
}

Test(findings, a_scaled_table_gains_energy)
{
    DecodedImage image = usual_image();
    apply_curve(&image, brighten);
    Inspection inspection = assert_findings(&image, NULL, "scaled energy_above_1");
    ASSERT_NEAR(inspection.match.hypothesis.gain, 0.1, 1e-3);
    cr_assert(strstr(inspection_text(&inspection), "allowing for the findings"));
}

Test(findings, single_bad_texels_are_found)
{
    DecodedImage image = usual_image();
    image_pixel(&image.image, 0, 0)[0] = NAN;
    image_pixel(&image.image, 11, 7)[0] = 1.5f;
    Inspection inspection = assert_findings(&image, NULL, "nan energy_above_1 large_error");
    cr_assert(strstr(find_finding(&inspection, "large_error")->text, "column 11, row 7"));
}

Test(findings, clipped_sheen_is_replaced_in_a_float_format)
{
    Layout layout = usual_layout(SIZE);
    layout.convention.channel_count = 3;
    layout.convention.channels[2] = channel_get(CHANNEL_SHEEN);
    DecodedImage image = baked_image(&layout, method_exact());
    store_as_png(&image, TYPE_U16);
    Inspection inspection = assert_findings(&image, NULL, "clipped");
    cr_assert_eq(inspection.replacement.format->id, FORMAT_EXR);
}
