// Stages 1 to 3 for one table, and its files.
#include "config/recipe.h"
#include "emit/identifier.h"
#include "emit/lookup.h"
#include "os/path.h"
#include "pipeline/image_file.h"
#include "pipeline/steps.h"

#define NEAR_FLOAT_PRECISION 2e-6

static bool is_used(const Config *config, const LutConfig *lut)
{
    bool used = lut->outputs.count > 0 || lut->max_error > 0 || config->report_count > 0;
    for (int i = 0; i < config->fit_count; i++) {
        used |= config->fits[i].lut == lut;
    }
    return used;
}

bool lut_plan(Bake *bake, int index, Error *error)
{
    if (!is_used(&bake->config, &bake->config.luts[index])) {
        notes_add(&bake->notes, "%s: the table goes nowhere; give it \"outputs\"",
                  bake->config.luts[index].name);
    }
    return bake_add_outputs(bake, &bake->config.luts[index].outputs, &bake->luts[index].parcels,
                            error);
}

static Layout layout_in_file(const LutConfig *lut, const Output *image)
{
    Layout layout = lut->layout;
    layout.convention.flip_y ^= image->image.reverse_rows;
    return layout;
}

// Where each column and each row stands, for a CSV file.
static bool add_coordinates(const Layout *layout, EncodeOptions *options, Arena *arena,
                            Error *error)
{
    double *xs = arena_alloc(arena, (size_t)layout->width, sizeof *xs, error);
    double *ys = arena_alloc(arena, (size_t)layout->height, sizeof *ys, error);
    if (!xs || !ys) {
        return false;
    }
    const Convention *convention = &layout->convention;
    for (int column = 0; column < layout->width; column++) {
        xs[column] = grid_coordinate(convention->grid, column, layout->width);
    }
    for (int row = 0; row < layout->height; row++) {
        ys[row] = grid_coordinate(convention->grid, layout_flip_row(layout, row), layout->height);
    }
    options->x = (Coordinate){convention->x->entry.name, xs};
    options->y = (Coordinate){convention->y->entry.name, ys};
    return true;
}

static bool write_image(Bake *bake, int index, const Output *output, Parcel *parcel, Error *error)
{
    const LutConfig *lut = &bake->config.luts[index];
    const Convention *convention = &lut->layout.convention;
    Texture texture =
        texture_of_image((Image){lut->layout.width, lut->layout.height, convention->channel_count,
                                 bake->luts[index].table.values});
    Layout layout = layout_in_file(lut, output);
    parcel->first_row =
        output->image.reverse_rows ? convention_first_row(&layout.convention) : NULL;
    Buffer recipe = {0};
    recipe_write_lut(&layout, &lut->method, &output->image, &recipe);
    Identifier identifier = identifier_for(&DIALECT_C, lut->name);

    EncodeOptions options = output->image;
    options.recipe = buffer_text(&recipe);
    options.identifier = identifier.text;
    for (int i = 0; i < convention->channel_count; i++) {
        options.channel_names[i] = convention->channels[i]->entry.name;
    }
    EncodeStats clipped = {0};
    bool ok =
        buffer_check(&recipe, error) &&
        add_coordinates(&lut->layout, &options, &bake->arena, error) &&
        image_file_encode(&texture, &options, &bake->options.compute, parcel, &clipped, error);
    note_clipping(&clipped, parcel->path, &options,
                  "to keep them, use type f16 in an EXR, KTX2 or DDS file", &bake->notes);
    buffer_free(&recipe);
    return ok;
}

static bool is_encoded(const Encoding *encoding)
{
    return encoding && encoding->id != ENCODING_LINEAR;
}

static void note_other_layouts(const LutConfig *lut, const Output *shader, Notes *notes)
{
    const EncodeOptions *read = &shader->texture->image;
    for (int i = 0; i < lut->outputs.count && !setting_get(shader->setting, "texture"); i++) {
        const Output *other = &lut->outputs.items[i];
        bool same_encoding = other->image.encoding == read->encoding ||
                             (!is_encoded(other->image.encoding) && !is_encoded(read->encoding));
        if (!other->language &&
            (other->image.reverse_rows != read->reverse_rows || !same_encoding)) {
            notes_add(notes,
                      "%s reads %s, and would misread %s, whose row order or encoding differs; "
                      "give the shader's output a \"texture\" to choose",
                      shader->path, shader->texture->path, other->path);
        }
    }
}

static bool write_lookup(Bake *bake, const LutConfig *lut, const Output *output, Parcel *parcel,
                         Error *error)
{
    Lookup lookup = {.name = lut->name, .layout = lut->layout, .encoding = lut->encoding};
    if (output->texture) {
        lookup.layout = layout_in_file(lut, output->texture);
        lookup.encoding = output->texture->image.encoding;
        lookup.type = encode_type(&output->texture->image);
        lookup.file = path_file_name(output->texture->path);
        note_other_layouts(lut, output, &bake->notes);
    } else if (!lut->encoding) {
        lookup.encoding = preset_encoding(lut->preset, FORMAT_PNG);
    }
    return emit_lookup(&lookup, output->language, &parcel->contents, error) &&
           parcel_seal(parcel, error);
}

static bool write_outputs(Bake *bake, int index, Error *error)
{
    const LutConfig *lut = &bake->config.luts[index];
    Parcel *parcel = bake->luts[index].parcels;
    bool ok = true;
    for (int i = 0; ok && i < lut->outputs.count; i++, parcel = parcel->next) {
        const Output *output = &lut->outputs.items[i];
        ok = output->language ? write_lookup(bake, lut, output, parcel, error)
                              : write_image(bake, index, output, parcel, error);
    }
    return ok;
}

bool lut_integrate(const LutConfig *lut, const Compute *compute, Arena *arena, BakedLut *baked,
                   Error *error)
{
    if (!table_integrate(&lut->layout, &lut->method, compute, arena, &baked->table, error)) {
        return false;
    }
    const ProbeResult *probe = &baked->probe;
    baked->probe = table_probe(&baked->table, compute);
    if (lut->max_error > 0 && probe->max_error > lut->max_error) {
        return FAIL_CHECK(
            error,
            "%s is off by %.2g at n_dot_v = %.4g, roughness = %.4g, past the max_error of %g; %s",
            probe->channel->entry.name, probe->max_error, probe->where.n_dot_v,
            probe->where.roughness, lut->max_error,
            probe->max_error < NEAR_FLOAT_PRECISION
                ? "that is near a float's precision, so raise the limit"
            : method_is_quadrature(&lut->method)
                ? "raise \"samples\""
                : "raise \"samples\", or use \"sequence\": \"gauss\"");
    }
    return true;
}

bool lut_step(Bake *bake, int index, Error *error)
{
    const LutConfig *lut = &bake->config.luts[index];
    BakedLut *baked = &bake->luts[index];
    Arena passing = {0};
    bool ok =
        lut_integrate(lut, &bake->options.compute,
                      bake->config.report_count > 0 ? &bake->arena : &passing, baked, error) &&
        write_outputs(bake, index, error);
    bake->luts_done += baked->probe.probe_count > 0;
    arena_free(&passing);
    return ok || fail_item(lut->setting, lut->name, error);
}
