#include <math.h>

#include "support/base/portable_math.h"
#include "test_tables.h"

static void assert_identified(const Inspection *inspection, const Convention *convention)
{
    cr_assert(inspection->identified && reads_as(&inspection->match.hypothesis, convention), "%s",
              inspection_text(inspection));
}

static void assert_refused(const DecodedImage *image)
{
    Inspection inspection = inspected(image, NULL);
    cr_assert_not(inspection.identified, "%s", inspection_text(&inspection));
}

Test(identify, noisy_tables_in_random_conventions_and_storages)
{
    for (uint64_t seed = 0; seed < 12; seed++) {
        Random random = {seed};
        Layout layout = random_layout(&random, 256);
        DecodedImage image = baked_image(&layout, textbook(128 << random_below(&random, 4)));
        bool is_srgb = seed % 2;
        if (is_srgb) {
            apply_curve(&image, srgb_from_linear);
        }
        store_as_png(&image, seed % 4 < 3 ? TYPE_U8 : TYPE_U16);

        Inspection inspection = inspected(&image, NULL);
        assert_identified(&inspection, &layout.convention);
        cr_assert_eq(inspection.match.hypothesis.transfer,
                     is_srgb ? TRANSFER_SRGB : TRANSFER_LINEAR);
    }
}

Test(identify, ends_are_told_from_centres_at_1024_texels_through_noise_and_8_bits)
{
    for (size_t i = 0; i < GRIDS.count; i++) {
        Layout layout = usual_layout(1024);
        layout.convention.grid = catalog_row(&GRIDS, i);
        DecodedImage image = baked_image(&layout, textbook(64));
        store_as_png(&image, TYPE_U8);
        Inspection inspection = inspected(&image, NULL);
        assert_identified(&inspection, &layout.convention);
        cr_assert_eq(inspection.match.alternative_count, 0, "%s", inspection_text(&inspection));
        cr_assert_eq(inspection.match.noise_samples, 64);
    }
}

Test(identify, each_preset_is_named)
{
    for (size_t i = 0; i < PRESETS.count; i++) {
        const Preset *preset = catalog_row(&PRESETS, i);
        Layout layout = {preset_layout(preset).convention, 24, 24, 1};
        if (!convention_is_searched(&layout.convention) || preset->height == 1) {
            continue;
        }
        DecodedImage image = baked_image(&layout, method_exact());
        Inspection inspection = inspected(&image, NULL);
        assert_identified(&inspection, &layout.convention);
        cr_assert_eq(inspection.finding_count, 0, "%s", inspection_text(&inspection));
        ErrorSum error = measurement_pooled(&inspection.measurement, &inspection.match.hypothesis);
        cr_assert_lt(error.max.value, 5e-6, "%s", inspection_text(&inspection));

        bool named = false;
        for (int n = 0; n < inspection.preset_count; n++) {
            named |= inspection.presets[n] == preset;
        }
        cr_assert(named && inspection.preset_count <= 2, "%s", inspection_text(&inspection));
    }
}

Test(identify, each_channel_alone)
{
    for (ChannelId id = 0; id < CHANNEL_ZERO; id++) {
        if (!channel_is_searched(channel_get(id))) {
            continue;
        }
        Layout layout = usual_layout(20);
        layout.convention.channel_count = 1;
        layout.convention.channels[0] = channel_get(id);
        DecodedImage image = baked_image(&layout, method_exact());
        Inspection inspection = inspected(&image, NULL);
        assert_identified(&inspection, &layout.convention);

        // Without n_dot_v, any view axis will do; without the specular lobe, any visibility
        // term.
        const Integral *integral = channel_get(id)->integral;
        int ties = !integral->inputs[INPUT_N_DOT_V] ? 2
                   : integral->is_of_specular       ? 0
                                                    : (int)VISIBILITIES.count - 1;
        cr_assert_eq(inspection.match.alternative_count, ties, "%s", inspection_text(&inspection));
    }
}

Test(identify, a_recipe_settles_a_tie)
{
    LutRecipe recipe = {usual_layout(20), .encoding = encoding_of(ENCODING_LINEAR)};
    recipe.layout.convention.visibility = catalog_find(&VISIBILITIES, "schlick_ggx");
    recipe.layout.convention.channel_count = 1;
    recipe.layout.convention.channels[0] = channel_get(CHANNEL_SHEEN);
    DecodedImage image = baked_image(&recipe.layout, method_exact());
    Inspection inspection = inspected(&image, &recipe);
    assert_identified(&inspection, &recipe.layout.convention);
    cr_assert_eq(inspection.match.alternative_count + inspection.finding_count, 0);
}

Test(identify, an_unknown_channel_does_not_spoil_the_match)
{
    Layout layout = usual_layout(64);
    layout.convention.channel_count = 3;
    layout.convention.channels[2] = channel_get(CHANNEL_SHEEN);
    DecodedImage image = baked_image(&layout, textbook(512));
    for (int i = 0; i < 64 * 64; i++) {
        image.image.pixels[3 * i + 2] *= 0.3f; // Much like b, which is the harder case.
    }
    store_as_png(&image, TYPE_U8);
    Inspection inspection = inspected(&image, NULL);
    layout.convention.channels[2] = NULL;
    assert_identified(&inspection, &layout.convention);
    cr_assert(find_finding(&inspection, "unknown_channel"));
}

typedef double Painter(double x, double y, int channel, Random *random);

static double paint_flat(double x, double y, int channel, Random *random)
{
    (void)x, (void)y, (void)random;
    return 0.5 * channel;
}

static double paint_noise(double x, double y, int channel, Random *random)
{
    (void)x, (void)y, (void)channel;
    return random_unit(random);
}

static double paint_gradients(double x, double y, int channel, Random *random)
{
    (void)random;
    return channel == 0 ? x : channel == 1 ? y : 0;
}

static double paint_table_like_gradients(double x, double y, int channel, Random *random)
{
    (void)random;
    return channel == 0 ? 1 - 0.6 * y * y : channel == 1 ? pow(1 - x, 5) * (1 - y) : 1 - 0.6 * y;
}

// A bright sky over dark, grainy hills.
static double paint_landscape(double x, double y, int channel, Random *random)
{
    bool is_sky = y < 0.5 + 0.1 * sin(9 * x) + 0.04 * sin(31 * x);
    return is_sky ? 0.6 + 0.15 * channel + 0.2 * y : (0.3 - 0.1 * channel) * random_unit(random);
}

Test(identify, pictures_are_not_tables)
{
    Painter *painters[] = {paint_flat, paint_noise, paint_gradients, paint_table_like_gradients,
                           paint_landscape};
    Random random = {1};
    for (size_t n = 0; n < 2 * COUNT_OF(painters); n++) {
        int size = n % 2 ? 16 : 200;
        DecodedImage image = blank_image(size, size, 3);
        for (int i = 0; i < size * size * 3; i++) {
            int column = i / 3 % size;
            int row = i / 3 / size;
            image.image.pixels[i] =
                (float)painters[n / 2]((column + 0.5) / size, (row + 0.5) / size, i % 3, &random);
        }
        store_as_png(&image, TYPE_U8);
        assert_refused(&image);
    }
}

static double unknown_alpha(double roughness)
{
    return 0.45 * roughness;
}

Test(identify, another_visibility_term_is_not_guessed_at)
{
    Layout layout = usual_layout(64);
    Visibility term = *layout.convention.visibility;
    term.masking_alpha = unknown_alpha;
    layout.convention.visibility = &term;
    DecodedImage image = baked_image(&layout, textbook(4096));
    assert_refused(&image);
}

static DecodedImage noisy_image(const Layout *layout)
{
    DecodedImage image = baked_image(layout, method_default());
    Random random = {7};
    for (int i = 0; i < layout->width * layout->height; i++) {
        image_pixel(&image.image, i, 0)[0] += (float)(0.05 * (random_unit(&random) - 0.5));
    }
    return image;
}

Test(identify, texel_noise_neither_hides_nor_creates_a_match)
{
    Layout layout = usual_layout(64);
    DecodedImage image = noisy_image(&layout);
    Inspection inspection = inspected(&image, NULL);
    cr_assert(inspection.identified && reads_as(&inspection.match.hypothesis, &layout.convention));

    Visibility term = *layout.convention.visibility;
    term.masking_alpha = unknown_alpha;
    layout.convention.visibility = &term;
    image = noisy_image(&layout);
    assert_refused(&image);
}

Test(identify, a_table_too_noisy_for_its_a_is_not_taken_for_b_alone)
{
    Layout layout = usual_layout(64);
    Method method = textbook(256);
    method.sequence = catalog_find(&SEQUENCES, "random");
    DecodedImage image = baked_image(&layout, method);
    assert_refused(&image);
}

Test(identify, odd_sizes_and_values_are_safe)
{
    const float fills[] = {0, NAN, INFINITY, -3e38f};
    const int sizes[][2] = {{1, 1}, {1, 40}, {MAX_TABLE_SIZE, 1}, {17, 3}};
    for (size_t n = 0; n < COUNT_OF(fills); n++) {
        DecodedImage image = blank_image(sizes[n][0], sizes[n][1], 1 + (int)n);
        for (int i = 0; i < sizes[n][0] * sizes[n][1] * image.image.channels; i++) {
            image.image.pixels[i] = fills[n];
        }
        Inspection inspection = inspected(&image, NULL);
        cr_assert_not(inspection.identified);
        cr_assert_eq(find_finding(&inspection, "nan") != NULL, !isfinite(fills[n]));
    }
}

Test(identify, a_table_too_small_to_recognise_is_checked_against_its_recipe)
{
    LutRecipe recipe = {usual_layout(1), .encoding = encoding_of(ENCODING_LINEAR)};
    DecodedImage image = baked_image(&recipe.layout, method_exact());
    assert_refused(&image);
    cr_assert(inspected(&image, &recipe).identified);

    image.image.pixels[0] = 0.5f;
    Inspection inspection = inspected(&image, &recipe);
    cr_assert(!inspection.identified && find_finding(&inspection, "recipe_contradicted"));
}

Test(identify, the_widest_table_is_read_and_a_wider_image_is_refused)
{
    Layout layout = {convention_default(), MAX_TABLE_SIZE, 16, 1};
    DecodedImage image = baked_image(&layout, method_default());
    Inspection inspection = inspected(&image, NULL);
    assert_identified(&inspection, &layout.convention);

    image = blank_image(MAX_TABLE_SIZE + 1, 1, 1);
    Compute compute = compute_default();
    ASSERT_FAILS(inspect_image(&image, NULL, &compute, &test_arena, &inspection, &test_error),
                 STATUS_BAD_INPUT, "at most 4096");
}

Test(identify, complements_and_every_axis_but_a_flipped_gloss)
{
    static const char *const cases[][4] = {
        {"gloss", "sqrt_one_minus_n_dot_v", "one_minus_a", "one_minus_b"},
        {"sqrt_one_minus_n_dot_v", "alpha", "one_minus_e", "one_minus_e_avg"},
    };
    for (size_t n = 0; n < COUNT_OF(cases); n++) {
        Layout layout = usual_layout(24);
        layout.convention.x = catalog_find(&AXES, cases[n][0]);
        layout.convention.y = catalog_find(&AXES, cases[n][1]);
        layout.convention.channels[0] = catalog_find(&COMPLEMENTS, cases[n][2]);
        layout.convention.channels[1] = catalog_find(&COMPLEMENTS, cases[n][3]);
        DecodedImage image = baked_image(&layout, method_exact());
        Inspection inspection = inspected(&image, NULL);
        assert_identified(&inspection, &layout.convention);
        cr_assert_lt(inspection.measurement.errors[1].max.value, 1e-5);
    }

    LutRecipe recipe = {usual_layout(24), .encoding = encoding_of(ENCODING_LINEAR)};
    recipe.layout.convention.y = catalog_find(&AXES, "gloss");
    DecodedImage image = baked_image(&recipe.layout, method_exact());
    Inspection inspection = inspected(&image, &recipe);
    assert_identified(&inspection, &recipe.layout.convention);
    Convention flipped = convention_default();
    flipped.flip_y = true;
    inspection = inspected(&image, NULL);
    assert_identified(&inspection, &flipped);
}
