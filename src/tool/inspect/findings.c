#include "tool/inspect/findings.h"

#include <math.h>

#define REBAKE "bake the replacement"
#define EXPORT_LINEAR                                                                              \
    "none, if the shader or its sampler decodes it, as it must the replacement; otherwise take "   \
    "\"encoding\" out of the replacement, to bake linear values"
#define IMPORT_LINEAR "turn off the importer's sRGB conversion for this file, and " REBAKE

typedef struct {
    const Storage *storage;
    const LutRecipe *recipe;
    Inspection *inspection;
    const Hypothesis *hypothesis;
    Arena *arena;
    Error *error;
    bool failed;
} Checker;

PRINTF_LIKE(4, 5)
static void report(Checker *checker, const char *id, const char *remedy, const char *format, ...)
{
    Buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    const char *copy = buffer_check(&text, checker->error)
                           ? arena_copy(checker->arena, text.data, text.size, checker->error)
                           : NULL;
    buffer_free(&text);
    checker->failed |= !copy;
    Inspection *inspection = checker->inspection;
    if (copy && inspection->finding_count < MAX_FINDINGS) {
        inspection->findings[inspection->finding_count++] = (Finding){id, copy, remedy};
    }
}

static void report_row(Checker *checker, const Finding *row)
{
    if (row->id) {
        report(checker, row->id, row->remedy, "%s", row->text);
    }
}

static void check_non_finite(Checker *checker)
{
    const Image *image = &checker->storage->file->image;
    int count = 0;
    int first = 0;
    for (int i = 0; i < image->width * image->height; i++) {
        bool finite = true;
        for (int slot = 0; slot < image->channels; slot++) {
            finite = finite && isfinite(image->pixels[i * image->channels + slot]);
        }
        first = !finite && count++ == 0 ? i : first;
    }
    if (count > 0) {
        report(checker, "nan",
               "bake it again, with n_dot_v and roughness kept from dividing 0 by 0",
               "NaN or infinity in %d texel%s, first at column %d, row %d; filtering spreads it as "
               "black or white pixels",
               count, count == 1 ? "" : "s", first % image->width, first / image->width);
    }
}

static void check_recipe(Checker *checker)
{
    const LutRecipe *recipe = checker->recipe;
    if (!recipe || checker->inspection->match.agrees_with_recipe) {
        return;
    }
    const Convention *stated = &recipe->layout.convention;
    Buffer words = {0};
    convention_describe(stated, &words);
    checker->failed |= !buffer_check(&words, checker->error);
    if (checker->inspection->is_searched) {
        report(checker, "recipe_contradicted",
               "find the tool that flipped, resized or converted the file after it was baked",
               "the pixels contradict the file's recipe, which says %d x %d, %s: %s",
               recipe->layout.width, recipe->layout.height, recipe->encoding->entry.name,
               buffer_text(&words));
    } else {
        const char *what = stated->min_n_dot_v > 0 ? "a layout" : "channels";
        report(checker, "not_searched", "measure it with splitsum compare",
               "it has %s that inspect does not look for: %s", stated->brdf ? "a BRDF" : what,
               buffer_text(&words));
    }
    buffer_free(&words);
}

static const Finding TRANSFER_FINDINGS[TRANSFER_COUNT] = {
    [TRANSFER_SRGB] = {"saved_as_srgb",
                       "saved as sRGB: a shader that reads it as linear reflects too much",
                       EXPORT_LINEAR},
    [TRANSFER_GAMMA] = {"saved_as_srgb",
                        "saved with gamma 2.2, which is nearly sRGB: a shader that reads it as "
                        "linear reflects too much",
                        EXPORT_LINEAR},
    [TRANSFER_SRGB_DECODED] = {"decoded_as_srgb",
                               "linear values were decoded as if sRGB, so all is too dark",
                               IMPORT_LINEAR},
    [TRANSFER_GAMMA_DECODED] = {"decoded_as_srgb",
                                "linear values were decoded as if of gamma 2.2, like sRGB, so "
                                "all is too dark",
                                IMPORT_LINEAR},
};

static void check_transfer(Checker *checker)
{
    const Inspection *inspection = checker->inspection;
    if (!inspection->match.agrees_with_recipe) {
        report_row(checker, &TRANSFER_FINDINGS[checker->hypothesis->transfer]);
    }
    if (checker->hypothesis->transfer == TRANSFER_LINEAR &&
        inspection->info.color_tag != COLOR_UNTAGGED) {
        report(checker, "wrong_color_tag",
               "load it as linear data, or " REBAKE ", which has no tag",
               "the values are linear, but the file is tagged with a colour space: a loader that "
               "obeys "
               "the tag makes all too dark");
    }
}

static const Finding MASKING_FINDINGS[MASKING_COUNT] = {
    [MASKING_DIRECT_LIGHT] = {"direct_light_k",
                              "the visibility term has the direct-lighting k = (r + 1)^2 / 8, "
                              "which darkens smooth surfaces at grazing angles",
                              "use k = alpha / 2 for image-based light, or " REBAKE},
    [MASKING_UNSQUARED] = {"alpha_as_roughness",
                           "roughness was taken for alpha in the visibility term, which "
                           "darkens grazing angles",
                           "give the term alpha = roughness^2, or " REBAKE},
    [MASKING_SQUARED_TWICE] = {"alpha_as_roughness",
                               "alpha was taken for roughness in the visibility term, and "
                               "squared again, so too little is masked",
                               "square roughness once only, or " REBAKE},
};

static bool has_axis(const Convention *convention, const char *name)
{
    const Axis *axis = catalog_find(&AXES, name);
    return convention->x == axis || convention->y == axis;
}

static void check_alpha(Checker *checker)
{
    const Convention *convention = &checker->hypothesis->convention;
    report_row(checker, &MASKING_FINDINGS[checker->hypothesis->masking]);
    if (checker->inspection->match.agrees_with_recipe ||
        convention->texel_values == TEXELS_FITTED) {
        return;
    }
    if (has_axis(convention, "alpha")) {
        report(checker, "alpha_as_roughness",
               "look it up by roughness squared, or put \"roughness\" for \"alpha\" in the "
               "replacement",
               "an axis runs along alpha = roughness^2: a shader that looks it up by roughness "
               "takes alpha for roughness, and reads too rough a surface");
    }
    // If n_dot_v is warped too, the square root is deliberate.
    if (has_axis(convention, "sqrt_roughness") && has_axis(convention, "n_dot_v")) {
        report(checker, "alpha_as_roughness",
               "look it up by sqrt(roughness), or put \"roughness\" for \"sqrt_roughness\" in the "
               "replacement",
               "an axis runs along sqrt(roughness), as when alpha is taken for roughness and "
               "squared again: a shader that looks it up by roughness reads too smooth a surface");
    }
}

static void check_shift(Checker *checker, const char *id, const char *line, const Axis *axis,
                        double shift)
{
    static const char remedy[] = REBAKE ", whose texels stand where a shader samples them";
    if (fabs(shift) > 1) {
        report(checker, id, remedy, "shifted %ss: each holds the values of %g %ss too %s", line,
               fabs(shift), line, axis->ends[shift > 0]);
    } else if (shift != 0) {
        report(checker, id, remedy, "shifted %ss: each holds the values of %s %s too %s", line,
               fabs(shift) == 1 ? "one" : "half a", line, axis->ends[shift > 0]);
    }
}

static void check_placement(Checker *checker)
{
    const Hypothesis *found = checker->hypothesis;
    if (found->mirror_x) {
        report(checker, "mirrored_x",
               "look it up at 1 - x, or " REBAKE ", which runs the usual way",
               "x is mirrored: the columns run backward");
    }
    check_shift(checker, "shifted_rows", "row", found->convention.y, found->shift_y);
    check_shift(checker, "shifted_columns", "column", found->convention.x, found->shift_x);
}

static void check_energy(Checker *checker)
{
    if (checker->hypothesis->gain != 0) {
        report(checker, "scaled", "check the baker's normalisation, or " REBAKE,
               "the values are %.3g times the true ones", 1 + checker->hypothesis->gain);
    }
    Peak energy = checker->inspection->measurement.energy;
    if (energy.value > ENERGY_LIMIT) {
        report(checker, "energy_above_1", REBAKE,
               "energy above 1: a + b reaches %.3f at column %d, row %d, so a surface reflects "
               "more light than it receives",
               energy.value, energy.column, energy.row);
    }
}

static void check_slots(Checker *checker)
{
    const Inspection *inspection = checker->inspection;
    bool still_clips = inspection->replacement.type->is_unorm &&
                       inspection->replacement.encoding->id != ENCODING_RGBD;
    for (int slot = 0; slot < checker->hypothesis->convention.channel_count; slot++) {
        const Channel *channel = checker->hypothesis->convention.channels[slot];
        const char *name = slot_name(&inspection->info, slot);
        const ErrorSum *strays = &inspection->measurement.strays[slot];
        double clipped = inspection->measurement.clipped[slot];
        if (!channel) {
            report(checker, "unknown_channel",
                   "see whether your shader reads it, as the replacement does not have it",
                   "%s holds none of the known channels", name);
        } else if (clipped > 0) {
            report(checker, "clipped",
                   still_clips
                       ? "give the replacement the type f16, no encoding and a format that holds it"
                       : REBAKE ", whose type holds every value",
                   "%s, in %s, is clipped to [0, 1] in %.0f texels", channel->entry.name, name,
                   clipped);
        } else if (strays->count > 0 && !inspection->info.format->is_lossy) {
            report(checker, "stray_texels", REBAKE,
                   "%s is %s but for %.0f outlier%s, off by as much as %.2g, at column %d, row %d",
                   name, channel->entry.name, strays->count, strays->count == 1 ? "" : "s",
                   strays->max.value, strays->max.column, strays->max.row);
        }
    }
}

static void check_precision(Checker *checker)
{
    const Hypothesis *hypothesis = checker->hypothesis;
    if (storage_has_8_bits(checker->storage) && hypothesis->transfer != TRANSFER_RGBD) {
        report(checker, "banding",
               checker->inspection->replacement.type->id == TYPE_U8
                   ? "give the replacement the type u16, once its loader and shader expect that"
                   : REBAKE ", which has 16 bits or more",
               "8-bit banding: the values take only %d steps%s, which shows on dielectrics, whose "
               "whole reflectance is 0.04",
               checker->storage->levels, hypothesis->rounded_down ? ", and were rounded down" : "");
    }
    if (checker->inspection->info.format->is_lossy) {
        report(checker, "lossy", REBAKE,
               "lossy compression has blurred the channels into one another, most where the table "
               "is steep");
    }
}

static void check_error(Checker *checker)
{
    static const char remedy[] = REBAKE ", which is within 5e-5 before rounding";
    const Inspection *inspection = checker->inspection;
    int samples = inspection->match.noise_samples;
    if (inspection->has_recipes_error) {
        const Method *method = &checker->recipe->method;
        bool has_sampler = !method_is_quadrature(method);
        report(checker, "sampling_noise", remedy,
               "its error is that of its recipe: %d samples, %s%s%s", method_samples(method),
               method->sequence->entry.name, has_sampler ? ", " : "",
               has_sampler ? method->sampler->entry.name : "");
    } else if (samples > 0) {
        report(checker, "sampling_noise", remedy,
               "its error resembles that of the textbook estimator with %d samples", samples);
    }
    Peak outlier = inspection->measurement.outlier;
    if (outlier.value > SMALLEST_OUTLIER + (samples > 0 ? 32.0 / samples : 0)) {
        report(checker, "large_error", REBAKE, "it is off by as much as %.2g, at column %d, row %d",
               outlier.value, outlier.column, outlier.row);
    }
}

bool list_findings(const Storage *storage, const LutRecipe *recipe, Arena *arena,
                   Inspection *inspection, Error *error)
{
    Checker checker = {storage,        recipe,        inspection, &inspection->match.hypothesis,
                       .arena = arena, .error = error};
    check_non_finite(&checker);
    check_recipe(&checker);
    if (inspection->identified) {
        check_transfer(&checker);
        check_alpha(&checker);
        check_placement(&checker);
        check_energy(&checker);
        check_slots(&checker);
        check_precision(&checker);
        check_error(&checker);
    }
    return !checker.failed;
}
