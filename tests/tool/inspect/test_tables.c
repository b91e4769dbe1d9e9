#include "test_tables.h"

#include <math.h>

#include "core/table/fitted.h"

#include "support/base/portable_math.h"

static Compute one_thread(void)
{
    return (Compute){.threads = 1, .isa = isa_best()};
}

Layout usual_layout(int size)
{
    return (Layout){convention_default(), size, size, 1};
}

Method textbook(int samples)
{
    Method method = method_default();
    method.sampler = catalog_find(&SAMPLERS, "ggx");
    method.samples = samples;
    return method;
}

static const void *random_row(Random *random, const Catalog *catalog)
{
    return catalog_row(catalog, (size_t)random_below(random, (int)catalog->count));
}

static int random_side(Random *random, int largest)
{
    double doublings = random_unit(random) * log2(largest / 16.0);
    return (int)(16 * exp2(random_below(random, 2) ? round(doublings) : doublings));
}

Layout random_layout(Random *random, int largest)
{
    Layout layout = usual_layout(random_side(random, largest));
    if (random_below(random, 3) == 0) {
        layout.height = random_side(random, largest);
    }
    Convention *convention = &layout.convention;
    convention->visibility = random_row(random, &VISIBILITIES);
    convention->grid = random_row(random, &GRIDS);
    convention->flip_y = random_below(random, 2);
    do {
        convention->x = catalog_row(&AXES, random_below(random, 4));
        convention->y = catalog_row(&AXES, random_below(random, 4));
    } while (convention->x->input == convention->y->input);

    convention->channel_count = 1 + random_below(random, MAX_CHANNELS);
    for (int slot = 0; slot < convention->channel_count; slot++) {
        do {
            convention->channels[slot] = random_row(random, &CHANNELS);
        } while (!channel_is_searched(convention->channels[slot]));
    }
    const Channel *large = channel_get(random_below(random, 2) ? CHANNEL_A : CHANNEL_E);
    convention->channels[random_below(random, min_int(convention->channel_count, 3))] = large;
    return layout;
}

DecodedImage blank_image(int width, int height, int channels)
{
    float *pixels = arena_alloc(&test_arena, (size_t)width * (size_t)height,
                                (size_t)channels * sizeof(float), &test_error);
    ASSERT_OK(pixels);
    return (DecodedImage){
        .info = {.format = catalog_row(&FORMATS, FORMAT_EXR),
                 .type = pixel_type(TYPE_F32),
                 .width = width,
                 .height = height,
                 .channels = channels},
        .image = {width, height, channels, pixels},
    };
}

DecodedImage baked_image(const Layout *layout, Method method)
{
    Compute compute = one_thread();
    Table table;
    ASSERT_OK(table_bake(layout, &method, &compute, &test_arena, &table, &test_error));
    DecodedImage image =
        blank_image(layout->width, layout->height, layout->convention.channel_count);
    image.image.pixels = table.values;
    return image;
}

static int value_count(const Image *image)
{
    return image->width * image->height * image->channels;
}

void apply_curve(DecodedImage *image, double (*curve)(double))
{
    for (int i = 0; i < value_count(&image->image); i++) {
        if (i % image->image.channels < 3) {
            image->image.pixels[i] = (float)curve(fmax(image->image.pixels[i], 0));
        }
    }
}

void store_as_png(DecodedImage *image, PixelTypeId type)
{
    image->info.format = catalog_row(&FORMATS, FORMAT_PNG);
    image->info.type = pixel_type(type);
    image->info.unorm_bits = type == TYPE_U8 ? 8 : 16;
    double levels = (1 << image->info.unorm_bits) - 1;
    for (int i = 0; i < value_count(&image->image); i++) {
        float *value = &image->image.pixels[i];
        *value = (float)(round(clamp(*value, 0, 1) * levels) / levels);
    }
}

Inspection inspected(const DecodedImage *image, const LutRecipe *recipe)
{
    Compute compute = one_thread();
    Inspection inspection;
    ASSERT_OK(inspect_image(image, recipe, &compute, &test_arena, &inspection, &test_error));
    return inspection;
}

const Finding *find_finding(const Inspection *inspection, const char *id)
{
    for (int i = 0; i < inspection->finding_count; i++) {
        if (names_match(inspection->findings[i].id, id)) {
            return &inspection->findings[i];
        }
    }
    return NULL;
}

bool reads_as(const Hypothesis *hypothesis, const Convention *convention)
{
    bool same =
        same_hypothesis(hypothesis, &(Hypothesis){*convention, .transfer = hypothesis->transfer});
    for (int slot = 0; slot < convention->channel_count; slot++) {
        same = same && hypothesis->convention.channels[slot] == convention->channels[slot];
    }
    return same;
}

const char *inspection_text(const Inspection *inspection)
{
    Buffer text = {0};
    inspection_write_text(inspection, "table", &text);
    const char *copy = arena_copy(&test_arena, text.data, text.size, &test_error);
    buffer_free(&text);
    return copy;
}
