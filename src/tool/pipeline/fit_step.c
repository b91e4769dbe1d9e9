// Runs stage 4 for one fit, and fills its output files.
#include "core/fit/csv.h"
#include "formats/emit/fit_code.h"
#include "tool/pipeline/image_file.h"
#include "tool/pipeline/shader_fit.h"
#include "tool/pipeline/steps.h"
#include "tool/pipeline/table_file.h"

static bool read_csv(Bake *bake, const char *path_in_config, CsvTarget *target, Error *error)
{
    const char *path = bake_add_input(bake, path_in_config, error);
    target->text =
        path ? read_text_file(path, MAX_CSV_BYTES, text_decode_any_code_page, &bake->arena, error)
             : NULL;
    return target->text != NULL;
}

static bool read_table(Bake *bake, const FitConfig *config, const char *path, Target *target,
                       Error *error)
{
    TableReader reader = {&bake->options.compute, &bake->arena, &bake->notes};
    TableFile *file = arena_alloc(&bake->arena, 1, sizeof *file, error);
    if (!file || !table_file_read(&reader, path, config->image_preset, file, error)) {
        return false;
    }
    if (file->findings) {
        notes_add(&bake->notes, "%s: %s is fitted as it is, with its faults: %s", config->name,
                  path, file->findings);
    }
    *target = (Target){TARGET_TABLE, file->table.layout.convention, &file->table,
                       .texels_name = target->image.file_name};
    return true;
}

// Unless the config says how, an image is read as the model needs it. For a search, it is a table
// if it can be identified as one.
static bool read_image(Bake *bake, const FitConfig *config, Target *target, Error *error)
{
    const char *path = bake_add_input(bake, config->image_path, error);
    const Model *model = config->spec.model;
    char spelling[MAX_NAME_LENGTH + 1];
    bool reads_uv = formula_mentions(&model->formula, "u", spelling) ||
                    formula_mentions(&model->formula, "v", spelling);
    ImageKind kind = config->image_kind != IMAGE_EITHER || model->is_searched ? config->image_kind
                     : reads_uv                                               ? IMAGE_PIXELS
                                                                              : IMAGE_TABLE;
    if (!path || (kind != IMAGE_PIXELS && read_table(bake, config, path, target, error))) {
        return path != NULL;
    }
    if (kind == IMAGE_TABLE || (kind == IMAGE_EITHER && error->status == STATUS_SYSTEM_FAILED)) {
        error_append(error, "or, to fit its pixels, write the model in u and v");
        return false;
    }
    DecodedImage decoded;
    if (!image_file_read(path, (DecodeOptions){0}, &bake->arena, &decoded, error)) {
        return false;
    }
    target->image.pixels = decoded.image;
    target->image.is_grey = decoded.info.is_grey;
    return true;
}

// The let or output that the error is about, or else the fit itself. The name of a definition is
// its setting's key, at the same address.
static const Setting *setting_at_fault(const Setting *fit, const Error *error)
{
    const Setting *model = setting_get(fit, "model");
    for (const Setting *section = model->first; section; section = section->next) {
        for (const Setting *definition = section->first; definition;
             definition = definition->next) {
            if (error->subject && definition->key == error->subject) {
                return definition;
            }
        }
    }
    return fit;
}

bool fit_plan(Bake *bake, int index, Error *error)
{
    FitConfig *config = &bake->config.fits[index];
    BakedFit *baked = &bake->fits[index];
    baked->spec = config->spec;
    baked->spec.cache = &bake->truth;
    baked->spec.log = config->logs ? &bake->fit_log : NULL;
    if ((config->csv_path && !read_csv(bake, config->csv_path, &baked->spec.target.csv, error)) ||
        (config->image_path && !read_image(bake, config, &baked->spec.target, error)) ||
        (config->shader && !shader_fit_plan(bake, config->shader, &baked->spec, error)) ||
        !fit_check(&baked->spec, error)) {
        return fail_item(setting_at_fault(config->setting, error), config->name, error);
    }
    return bake_add_outputs(bake, &config->outputs, error);
}

bool fit_step(Bake *bake, int index, Error *error)
{
    const FitConfig *config = &bake->config.fits[index];
    BakedFit *baked = &bake->fits[index];
    if (config->logs) {
        buffer_printf(&bake->fit_log, "%s:\n", config->name);
    }
    if (config->lut && baked->spec.target.texels_name) {
        baked->spec.target.texels = &bake->luts[config->lut - bake->config.luts].table;
    }
    // A built-in model that is neither refitted nor emitted is only there for comparison: do not
    // warn of it.
    bool is_baseline = baked->spec.model->entry.name && !config->shader &&
                       config->outputs.count == 0 &&
                       baked->spec.coefficients == COEFFICIENTS_AS_GIVEN;
    Notes notes = {0};
    bool ok = fit_run(&baked->spec, &bake->options.compute, &bake->arena, &baked->fit,
                      is_baseline ? NULL : &notes, error);
    notes_take(&bake->notes, config->name, &notes);
    bake->fits_done += ok;
    ok = ok && shader_fit_write(bake, config->shader, &baked->fit, error);

    for (int i = 0; ok && i < config->outputs.count; i++) {
        const Output *output = &config->outputs.items[i];
        ok =
            emit_fit(&baked->fit, config->name, output->language, &output->file->contents, error) &&
            output_file_finish(output->file, error);
    }
    return ok || fail_item(config->setting, config->name, error);
}
