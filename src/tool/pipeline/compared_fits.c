#include "tool/pipeline/compared_fits.h"

#include "tool/pipeline/lut_brdf.h"
#include "tool/pipeline/shader_fit.h"

static const FitConfig *find_fit(const Config *config, const char *name)
{
    for (int i = 0; i < config->fit_count; i++) {
        const FitConfig *fit = &config->fits[i];
        if (fit->spec.target.kind == TARGET_TABLE && names_match(fit->name, name)) {
            return fit;
        }
    }
    return NULL;
}

static bool load_config(Bake *bake, const char *path, Error *error)
{
    bake->config_path = path;
    const char *text = read_text_file(path, MAX_CONFIG_BYTES, text_decode, &bake->arena, error);
    const Setting *root = text ? setting_parse(text, &bake->arena, error) : NULL;
    return text && ((root && config_read_for_table(root, &bake->arena, &bake->config, error)) ||
                    FAIL_WITHIN(error, "%s", path));
}

bool compared_fits_plan(const CompareRequest *request, Bake *bake, OutputFile **tuned_file,
                        Error *error)
{
    if (request->config_path && !load_config(bake, request->config_path, error)) {
        return false;
    }
    int shader_count = 0;
    for (int i = 0; i < request->fit_count; i++) {
        const char *name = request->fits[i];
        if (find_fit(&bake->config, name)) {
            continue;
        }
        shader_count += names_shader_file(name);
        if (!names_shader_file(name) && !catalog_require(&MODELS, name, error)) {
            error_append(error, "or name a shader file");
            return false;
        }
    }
    const ShaderConfig *shader = &request->shader;
    if (shader_count != 1 && shader_config_has_options(shader)) {
        return FAIL_INPUT(error, "--input, --returns and --tuned-shader are for one shader; name "
                                 "exactly one with --fit FILE");
    }
    if (shader->tuned_path && !request->refits_published) {
        return FAIL_INPUT(error, "--tuned-shader writes the refitted constants; add --refit");
    }
    *tuned_file = shader->tuned_path
                      ? file_set_add_output(&bake->files, "", shader->tuned_path, error)
                      : NULL;
    return *tuned_file || !shader->tuned_path;
}

// A formula may give channels that the table lacks, as long as it gives some that it has.
static void widen_target(FitSpec *spec)
{
    const Formula *formula = &spec->model->formula;
    Convention own = convention_default();
    own.visibility = spec->target.table.visibility;
    own.brdf = spec->target.table.brdf;
    own.channel_count = formula->output_count;
    for (int i = 0; i < formula->output_count; i++) {
        own.channels[i] = catalog_find(&CHANNELS, formula->outputs[i].name);
        if (!own.channels[i]) {
            return; // The fit's own error names the table's channels.
        }
    }
    spec->target.table = own;
}

bool compared_fit_run(const CompareRequest *request, const char *name, const Table *table,
                      OutputFile *tuned_file, Bake *bake, Fit *fit, Error *error)
{
    const Convention *convention = &table->layout.convention;
    const FitConfig *configured = find_fit(&bake->config, name);
    const Model *built_in = configured ? NULL : catalog_find(&MODELS, name);
    bool is_refitted = request->refits_published || (built_in && !built_in->credit);
    FitSpec spec = {.coefficients = is_refitted ? COEFFICIENTS_FITTED : COEFFICIENTS_AS_GIVEN};
    ShaderConfig from_flags = request->shader;
    from_flags.tuned_file = tuned_file;
    const ShaderConfig *shader = configured ? configured->shader : built_in ? NULL : &from_flags;
    if (configured) {
        spec = configured->spec;
    } else if (built_in ? !fit_spec_of_builtin(built_in, spec.coefficients, convention->visibility,
                                               &spec, error)
                        : !shader_config_split(name, &bake->arena, &from_flags, error)) {
        return FAIL_WITHIN(error, "%s", name);
    }
    bool takes_table = configured ? !configured->lut : !built_in;
    if (takes_table) {
        spec.target = (Target){.kind = TARGET_TABLE, .table = *convention};
    } else if (spec.target.texels_name) {
        spec.target.table = *convention;
        spec.target.texels = table;
    } else if (built_in) {
        spec.target.table.brdf = convention->brdf;
    } else if (!lut_brdf_read(bake, configured->lut, error)) {
        return false;
    }
    if (shader && !shader_fit_read(bake, shader, &spec, error)) {
        return false;
    }
    if (takes_table && spec.model->formula.output_count > 0) {
        widen_target(&spec);
    }
    spec.cache = &bake->truth;
    Notes notes = {0};
    bool ok =
        fit_run(&spec, &bake->options.compute, &bake->arena, fit, built_in ? NULL : &notes, error);
    notes_take(&bake->notes, name, &notes);
    return ok ? shader_fit_write(bake, shader, fit, error) : FAIL_WITHIN(error, "%s", name);
}
