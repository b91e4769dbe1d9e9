// Runs stages 1 to 3 for one table, and fills its output files.
#include <string.h>

#include "core/table/fitted.h"
#include "core/table/table_methods.h"
#include "formats/emit/identifier.h"
#include "formats/emit/lookup.h"
#include "support/os/path.h"
#include "tool/config/recipe.h"
#include "tool/pipeline/image_file.h"
#include "tool/pipeline/lut_brdf.h"
#include "tool/pipeline/lut_size.h"
#include "tool/pipeline/steps.h"

// An error below this is mostly the rounding of floats, which more samples do not reduce.
#define NEAR_FLOAT_PRECISION 2e-6

static bool is_used(const Config *config, const LutConfig *lut)
{
    bool used = lut->outputs.count > 0 || lut->max_error > 0 || config->report_count > 0;
    for (int i = 0; i < config->fit_count; i++) {
        used |= config->fits[i].lut == lut;
    }
    return used;
}

// With this in its name, an image is a file for each slice.
#define SLICE_MARK "{slice}"

static bool add_output(Bake *bake, const Layout *layout, Output *output, Error *error)
{
    const char *mark = strstr(output->path, SLICE_MARK);
    if (mark && (output->language || layout->convention.ior_count == 0)) {
        notes_add(&bake->notes,
                  "%s: " SLICE_MARK " stays in the name, as only an image of a table with an "
                  "\"ior\" has slices; remove it",
                  output->path);
        mark = NULL;
    }
    if (!mark) {
        return bake_add_output(bake, output->setting, output->path, &output->file, error);
    }
    output->face_files =
        arena_alloc(&bake->arena, (size_t)layout->depth, sizeof(OutputFile *), error);
    bool ok = output->face_files != NULL;
    for (int slice = 0; ok && slice < layout->depth; slice++) {
        const char *path = arena_printf(
            &bake->arena, error, "%.*s%0*d%s", (int)(mark - output->path), output->path,
            layout->depth > 10 ? 2 : 1, slice, mark + strlen(SLICE_MARK));
        ok =
            path && bake_add_output(bake, output->setting, path, &output->face_files[slice], error);
    }
    return ok;
}

bool lut_plan(Bake *bake, int index, Error *error)
{
    LutConfig *lut = &bake->config.luts[index];
    if (!is_used(&bake->config, lut)) {
        notes_add(&bake->notes, "%s: the table goes nowhere; give it \"outputs\"", lut->name);
    }
    bool ok = lut_brdf_read(bake, lut, error);
    for (int i = 0; ok && i < lut->outputs.count; i++) {
        ok = add_output(bake, &lut->layout, &lut->outputs.items[i], error);
    }
    return ok;
}

static Layout layout_in_file(const Table *table, const Output *image)
{
    Layout layout = table->layout;
    layout.convention.flip_y ^= image->image.reverse_rows;
    return layout;
}

// The coordinate of each column and each row, which a CSV file lists.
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
    options->z = (Coordinate){"ior", convention->iors};
    return true;
}

static bool write_image(Bake *bake, const LutConfig *lut, const Table *table, const Output *output,
                        Error *error)
{
    const Convention *convention = &table->layout.convention;
    Texture texture =
        texture_of_image((Image){table->layout.width, layout_row_count(&table->layout),
                                 convention->channel_count, table->values});
    Layout layout = layout_in_file(table, output);
    output->file->first_row =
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
    bool ok = buffer_check(&recipe, error) &&
              add_coordinates(&table->layout, &options, &bake->arena, error) &&
              image_file_encode(&texture, &options, &bake->options.compute, output->file, &clipped,
                                error);
    note_clipping(&clipped, output->file->path, &options,
                  convention_lobe_fit(convention)
                      ? "to keep them, use type f32 in an EXR, KTX2 or DDS file"
                      : "to keep them, use type f16 in an EXR, KTX2 or DDS file",
                  &bake->notes);
    buffer_free(&recipe);
    return ok;
}

static bool write_images(Bake *bake, int index, const Output *output, Error *error)
{
    const LutConfig *lut = &bake->config.luts[index];
    const Table *table = &bake->luts[index].table;
    if (!output->face_files) {
        return write_image(bake, lut, table, output, error);
    }
    bool ok = true;
    for (int i = 0; ok && i < table->layout.depth; i++) {
        Table slice = {table->layout, (float *)table_texel(table, 0, i * table->layout.height)};
        layout_set_iors(&slice.layout, &table->layout.convention.iors[i], 1);
        Output alone = *output;
        alone.file = output->face_files[i];
        alone.image.slices = 1;
        ok = write_image(bake, lut, &slice, &alone, error);
    }
    return ok;
}

static bool is_encoded(const Encoding *encoding)
{
    return encoding && encoding->id != ENCODING_LINEAR;
}

// A lookup shader is written for one image. Warn if it would misread another of the table's images.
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

static bool write_lookup(Bake *bake, int index, const Output *output, Error *error)
{
    const LutConfig *lut = &bake->config.luts[index];
    const Table *table = &bake->luts[index].table;
    Lookup lookup = {.name = lut->name, .layout = table->layout, .encoding = lut->encoding};
    if (output->texture) {
        lookup.layout = layout_in_file(table, output->texture);
        lookup.encoding = output->texture->image.encoding;
        FormatId format = output->texture->image.format->id;
        lookup.is_stacked = !output->texture->face_files &&
                            (format == FORMAT_PNG || format == FORMAT_EXR || format == FORMAT_HDR);
        lookup.type = encode_type(&output->texture->image);
        lookup.file = path_file_name(output->texture->path);
        note_other_layouts(lut, output, &bake->notes);
    } else if (!lut->encoding) {
        lookup.encoding = preset_encoding(lut->preset, FORMAT_PNG);
    }
    return emit_lookup(&lookup, output->language, &output->file->contents, error) &&
           output_file_finish(output->file, error);
}

static bool write_outputs(Bake *bake, int index, Error *error)
{
    const LutConfig *lut = &bake->config.luts[index];
    bool ok = true;
    for (int i = 0; ok && i < lut->outputs.count; i++) {
        const Output *output = &lut->outputs.items[i];
        ok = output->language ? write_lookup(bake, index, output, error)
                              : write_images(bake, index, output, error);
    }
    return ok;
}

static void note_if_set(const LutConfig *lut, const char *key, const char *reason, Notes *notes)
{
    if (setting_get(lut->setting, key)) {
        notes_add(notes, "%s: \"%s\" has no effect, since %s; remove it", lut->name, key, reason);
    }
}

static void note_unused_keys(const LutConfig *lut, Notes *notes)
{
    static const char *const method_keys[] = {"sequence", "importance", "samples", "seed"};
    const Convention *convention = &lut->layout.convention;
    if (!convention_uses_method(convention)) {
        for (size_t i = 0; i < COUNT_OF(method_keys); i++) {
            note_if_set(lut, method_keys[i], "each of these channels has a method of its own",
                        notes);
        }
    } else if (!lut->method.sequence->is_seeded) {
        note_if_set(lut, "seed", "this sequence is not random", notes);
    }
    if (!convention_is_of_specular(convention)) {
        note_if_set(lut, "visibility", "none of these channels depends on it", notes);
    }
}

// For a tolerance and for fitted texels, which both need the true values between the texels.
static bool bake_against_truth(const LutConfig *lut, const Compute *compute, Arena *arena,
                               BakedLut *baked, Error *error)
{
    Layout layout = lut->layout;
    Arena scratch = {0};
    Table truth;
    bool ok = sampled_truth(&layout, compute, &scratch, &truth, error) &&
              (lut->tolerance == 0 || lut_choose_size(lut, &truth, compute, &layout, error)) &&
              table_bake(&layout, &lut->method, compute, arena, &baked->table, error) &&
              lut_stored_error(lut, &baked->table, &truth, &baked->sampled, error) &&
              lut_halfway_error(lut, &baked->table, compute, &baked->halfway, error);
    if (ok) {
        bool is_fitted = layout.convention.texel_values == TEXELS_FITTED;
        baked->probe = table_probe(is_fitted ? &truth : &baked->table, compute);
        baked->is_sampled_in_full = true;
    }
    arena_free(&scratch);
    return ok;
}

static bool bake_and_probe(const LutConfig *lut, const Compute *compute, Arena *arena,
                           BakedLut *baked, Error *error)
{
    if (!table_integrate(&lut->layout, &lut->method, compute, arena, &baked->table, error) ||
        !table_estimate_sampled_error(&baked->table, compute->isa, &baked->sampled, error)) {
        return false;
    }
    baked->probe = table_probe(&baked->table, compute);
    return true;
}

// Fitted lobes are measured as stored, since halves turn a narrow one by more than its width.
static bool bake_lobes(const LutConfig *lut, const Compute *compute, Arena *arena, BakedLut *baked,
                       Error *error)
{
    Table stored;
    const Output *coarsest;
    if (!table_integrate(&lut->layout, &lut->method, compute, arena, &baked->table, error) ||
        !lut_round_to_coarsest_file(lut, &baked->table, arena, &stored, &coarsest, error)) {
        return false;
    }
    baked->lobes = table_lobe_distances(&stored, &lut->layout, compute);
    const DistanceSummary *worst = &baked->lobes.at_texels;
    baked->probe =
        (ProbeResult){worst->max, worst->where, lut->layout.convention.channels[0], worst->count};
    return lobe_distances_check(&baked->lobes, lut->max_error, error);
}

ProbeResult lut_gated_error(const BakedLut *baked)
{
    const SampledError *sampled = &baked->sampled;
    return baked->table.layout.convention.texel_values == TEXELS_FITTED
               ? (ProbeResult){sampled->max, sampled->where, sampled->channel,
                               .probe_count = SAMPLED_GRID * SAMPLED_GRID}
               : baked->probe;
}

static const char *remedy_for(const LutConfig *lut, double found)
{
    if (lut->layout.convention.texel_values == TEXELS_FITTED) {
        return "fitted texels are judged as a shader samples them, so raise \"size\", or set "
               "\"tolerance\" in its place";
    }
    if (found < NEAR_FLOAT_PRECISION) {
        return "that is near a float's precision, so raise the limit";
    }
    if (!convention_uses_method(&lut->layout.convention)) {
        return "no setting makes this channel more exact, so raise the limit";
    }
    return method_is_quadrature(&lut->method) ? "raise \"samples\""
                                              : "raise \"samples\", or use \"sequence\": \"gauss\"";
}

bool lut_integrate(const LutConfig *lut, const Compute *compute, Arena *arena, BakedLut *baked,
                   Notes *notes, Error *error)
{
    note_unused_keys(lut, notes);
    if (convention_lobe_fit(&lut->layout.convention)) {
        return bake_lobes(lut, compute, arena, baked, error);
    }
    if (!lut_brdf_survey(lut, compute->isa, notes, error)) {
        return false;
    }
    bool needs_truth = lut->tolerance > 0 || lut->layout.convention.texel_values == TEXELS_FITTED;
    if (needs_truth ? !bake_against_truth(lut, compute, arena, baked, error)
                    : !bake_and_probe(lut, compute, arena, baked, error)) {
        return false;
    }
    lut_brdf_note_probes(lut, &baked->probe, notes);
    ProbeResult worst = lut_gated_error(baked);
    return lut->max_error == 0 || worst.max_error <= lut->max_error ||
           FAIL_CHECK(error,
                      "%s is off by %.2g at n_dot_v = %.4g, roughness = %.4g, past the max_error "
                      "of %g; %s",
                      worst.channel->entry.name, worst.max_error, worst.where.n_dot_v,
                      worst.where.roughness, lut->max_error, remedy_for(lut, worst.max_error));
}

static bool keeps_texels(const Config *config, const LutConfig *lut)
{
    bool keeps = config->report_count > 0;
    for (int i = 0; i < config->fit_count; i++) {
        keeps |= config->fits[i].lut == lut && config->fits[i].spec.target.texels_name;
    }
    return keeps;
}

bool lut_step(Bake *bake, int index, Error *error)
{
    const LutConfig *lut = &bake->config.luts[index];
    BakedLut *baked = &bake->luts[index];
    Arena scratch = {0};
    bool ok = lut_integrate(lut, &bake->options.compute,
                            keeps_texels(&bake->config, lut) ? &bake->arena : &scratch, baked,
                            &bake->notes, error) &&
              write_outputs(bake, index, error);
    bake->luts_done += baked->probe.probe_count > 0;
    arena_free(&scratch);
    return ok || fail_item(lut->setting, lut->name, error);
}
