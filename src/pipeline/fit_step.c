// Stage 4 for one fit, and its files.
#include <stdio.h>
#include <string.h>

#include "emit/fit_code.h"
#include "fit/csv.h"
#include "pipeline/steps.h"

static bool read_csv(Bake *bake, const char *path_in_config, CsvTarget *target, Error *error)
{
    const char *path = bake_add_input(bake, path_in_config, error);
    target->text =
        path ? read_text_file(path, MAX_CSV_BYTES, text_decode_any_code_page, &bake->arena, error)
             : NULL;
    return target->text != NULL;
}

// The let or the output that a message starts by naming, or else the fit itself.
static const Setting *culprit(const Setting *fit, const Error *error)
{
    static const char *const kinds[][2] = {{"let", "let"}, {"outputs", "output"}};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        const Setting *definitions = setting_get(setting_get(fit, "model"), kinds[i][0]);
        for (const Setting *each = definitions ? definitions->first : NULL; each;
             each = each->next) {
            char start[MAX_NAME_LENGTH + 16];
            snprintf(start, sizeof start, "%s \"%s\"", kinds[i][1], each->key);
            if (strncmp(error->message, start, strlen(start)) == 0) {
                return each;
            }
        }
    }
    return fit;
}

bool fit_plan(Bake *bake, int index, Error *error)
{
    const FitConfig *config = &bake->config.fits[index];
    BakedFit *baked = &bake->fits[index];
    baked->spec = config->spec;
    baked->spec.cache = &bake->truth;
    baked->spec.log = config->logs ? &bake->fit_log : NULL;
    if ((config->csv_path && !read_csv(bake, config->csv_path, &baked->spec.target.csv, error)) ||
        !fit_check(&baked->spec, error)) {
        return fail_item(culprit(config->setting, error), config->name, error);
    }
    return bake_add_outputs(bake, &config->outputs, &baked->parcels, error);
}

bool fit_step(Bake *bake, int index, Error *error)
{
    const FitConfig *config = &bake->config.fits[index];
    BakedFit *baked = &bake->fits[index];
    if (config->logs) {
        buffer_printf(&bake->fit_log, "%s:\n", config->name);
    }
    // A fit that is neither fitted nor emitted is a yardstick, and its flaws need no warning.
    bool is_yardstick =
        config->outputs.count == 0 && baked->spec.coefficients == COEFFICIENTS_AS_GIVEN;
    Notes notes = {0};
    bool ok = fit_run(&baked->spec, &bake->options.compute, &bake->arena, &baked->fit,
                      is_yardstick ? NULL : &notes, error);
    notes_take(&bake->notes, config->name, &notes);
    bake->fits_done += ok;

    Parcel *parcel = baked->parcels;
    for (int i = 0; ok && i < config->outputs.count; i++, parcel = parcel->next) {
        ok = emit_fit(&baked->fit, config->name, config->outputs.items[i].language,
                      &parcel->contents, error) &&
             parcel_seal(parcel, error);
    }
    return ok || fail_item(config->setting, config->name, error);
}
