#include "inspect/findings.h"

#include <math.h>

#include "inspect/describe.h"

#define REBAKE "bake the replacement"
#define EXPORT_LINEAR                                                                              \
    "export it as linear data, or " REBAKE "; at least, sample it as an sRGB texture"
#define IMPORT_LINEAR "turn off the importer's sRGB conversion for this file, and " REBAKE

typedef struct {
    const Storage *storage;
    const Claim *claim;
    Inspection *inspection;
    const Reading *reading;
    Buffer text; // Of the finding in hand.
    Arena *arena;
    Error *error;
    bool failed;
} Examiner;

// Makes a finding of the text so far.
static void report(Examiner *examiner, const char *id, const char *remedy)
{
    Inspection *inspection = examiner->inspection;
    Buffer *text = &examiner->text;
    const char *copy = buffer_check(text, examiner->error)
                           ? arena_copy(examiner->arena, text->data, text->size, examiner->error)
                           : NULL;
    examiner->failed |= !copy;
    if (copy && inspection->finding_count < MAX_FINDINGS) {
        inspection->findings[inspection->finding_count++] = (Finding){id, copy, remedy};
    }
    buffer_free(text);
}

static void report_fixed(Examiner *examiner, const Finding *finding)
{
    if (finding->id) {
        buffer_print(&examiner->text, finding->text);
        report(examiner, finding->id, finding->remedy);
    }
}

static bool is_finite_pixel(const Image *image, int column, int row)
{
    const float *pixel = image_pixel(image, column, row);
    bool finite = true;
    for (int slot = 0; slot < image->channels; slot++) {
        finite = finite && isfinite(pixel[slot]);
    }
    return finite;
}

static void examine_non_finite(Examiner *examiner)
{
    const Image *image = &examiner->storage->file->image;
    int count = 0;
    TexelPlace first = {0};
    for (int row = 0; row < image->height; row++) {
        for (int column = 0; column < image->width; column++) {
            if (!is_finite_pixel(image, column, row) && count++ == 0) {
                first = (TexelPlace){.column = column, .row = row};
            }
        }
    }
    if (count > 0) {
        buffer_printf(&examiner->text,
                      "NaN or infinity in %d texel%s, first at column %d, row %d; filtering "
                      "spreads it as black or white pixels",
                      count, count == 1 ? "" : "s", first.column, first.row);
        report(examiner, "nan",
               "bake it again, with n_dot_v and roughness kept from dividing 0 by 0");
    }
}

static void examine_recipe(Examiner *examiner)
{
    const Claim *claim = examiner->claim;
    if (!claim || examiner->inspection->identity.is_as_claimed) {
        return;
    }
    buffer_printf(&examiner->text,
                  "the pixels contradict the file's recipe, which says %d x %d, %s: ",
                  claim->layout.width, claim->layout.height, claim->encoding->entry.name);
    convention_describe(&claim->layout.convention, &examiner->text);
    report(examiner, "recipe_contradicted",
           "find the tool that flipped, resized or converted the file after it was baked");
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

static const Finding WRONG_TAG = {
    "wrong_color_tag",
    "the values are linear, but the file is tagged with a colour space: a loader that obeys "
    "the tag makes all too dark",
    "load it as linear data, or " REBAKE ", which has no tag"};

static void examine_transfer(Examiner *examiner)
{
    const Inspection *inspection = examiner->inspection;
    if (!inspection->identity.is_as_claimed) {
        report_fixed(examiner, &TRANSFER_FINDINGS[examiner->reading->transfer]);
    }
    if (examiner->reading->transfer == TRANSFER_LINEAR &&
        inspection->info.color_tag != COLOR_UNTAGGED) {
        report_fixed(examiner, &WRONG_TAG);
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

static const Finding SQUARED_TWICE = {
    "alpha_as_roughness",
    "alpha was taken for roughness and squared again, so the table is too smooth",
    "square roughness once only, or " REBAKE};

static const Finding ALPHA_AXIS = {
    "alpha_as_roughness",
    "an axis runs along alpha = roughness^2: a shader that looks it up by roughness takes "
    "alpha for roughness, and reads too rough a surface",
    "look it up by roughness squared, or put \"roughness\" for \"alpha\" in the replacement"};

static void examine_alpha(Examiner *examiner)
{
    const Reading *reading = examiner->reading;
    report_fixed(examiner, &MASKING_FINDINGS[reading->masking]);
    if (reading->squared_twice) {
        report_fixed(examiner, &SQUARED_TWICE);
    }
    const Axis *alpha = catalog_find(&AXES, "alpha");
    if ((reading->convention.x == alpha || reading->convention.y == alpha) &&
        !examiner->inspection->identity.is_as_claimed) {
        report_fixed(examiner, &ALPHA_AXIS);
    }
}

static void describe_shift(Buffer *text, const char *line, const Axis *axis, double shift)
{
    buffer_printf(text, "shifted %ss: each holds the values of ", line);
    if (fabs(shift) <= 1) {
        buffer_printf(text, "%s %s", fabs(shift) == 1 ? "one" : "half a", line);
    } else {
        buffer_printf(text, "%g %ss", fabs(shift), line);
    }
    buffer_printf(text, " too %s", axis_end_name(axis, shift > 0));
}

static const Finding MIRRORED = {"mirrored_x",
                                 "x is mirrored: the first column holds the largest value",
                                 "look it up at 1 - x, or " REBAKE ", which runs the usual way"};

static void examine_placement(Examiner *examiner)
{
    static const char *const remedy = REBAKE ", whose texels stand where a shader samples them";

    const Reading *reading = examiner->reading;
    if (reading->mirror_x) {
        report_fixed(examiner, &MIRRORED);
    }
    if (reading->shift_y != 0) {
        describe_shift(&examiner->text, "row", reading->convention.y, reading->shift_y);
        report(examiner, "shifted_rows", remedy);
    }
    if (reading->shift_x != 0) {
        describe_shift(&examiner->text, "column", reading->convention.x, reading->shift_x);
        report(examiner, "shifted_columns", remedy);
    }
}

static void examine_energy(Examiner *examiner)
{
    if (examiner->reading->gain != 0) {
        buffer_printf(&examiner->text, "the values are %.3g times the true ones",
                      1 + examiner->reading->gain);
        report(examiner, "scaled", "check the baker's normalisation, or " REBAKE);
    }
    Peak energy = examiner->inspection->measurement.energy;
    if (energy.value > ENERGY_LIMIT) {
        buffer_printf(&examiner->text,
                      "energy above 1: a + b reaches %.3f at column %d, row %d, so a surface "
                      "reflects more light than it receives",
                      energy.value, energy.column, energy.row);
        report(examiner, "energy_above_1", REBAKE);
    }
}

static void examine_slots(Examiner *examiner)
{
    const Inspection *inspection = examiner->inspection;
    const Convention *convention = &examiner->reading->convention;
    for (int slot = 0; slot < convention->channel_count; slot++) {
        const char *name = slot_name(&inspection->info, slot);
        if (!convention->channels[slot]) {
            buffer_printf(&examiner->text, "%s holds none of the known channels", name);
            report(examiner, "unknown_channel",
                   "see whether your shader reads it, as the replacement does not have it");
        } else if (inspection->measurement.clipped[slot] > 0) {
            buffer_printf(&examiner->text, "%s, in %s, is clipped to [0, 1] in %.0f texels",
                          convention->channels[slot]->entry.name, name,
                          inspection->measurement.clipped[slot]);
            report(examiner, "clipped", REBAKE ", whose type holds every value");
        }
    }
}

static void examine_banding(Examiner *examiner)
{
    const Reading *reading = examiner->reading;
    if (storage_has_8_bits(examiner->storage) && reading->transfer != TRANSFER_RGBD) {
        buffer_printf(&examiner->text,
                      "8-bit banding: the values take only %d steps%s, which shows on dielectrics, "
                      "whose whole reflectance is 0.04",
                      examiner->storage->levels,
                      reading->rounded_down ? ", and were rounded down" : "");
        report(examiner, "banding", REBAKE ", which has 16 bits or more");
    }
}

static void describe_method(Buffer *text, const Method *method)
{
    buffer_printf(text, "its error is that of its recipe: %d samples, %s", method_samples(method),
                  method->sequence->entry.name);
    if (!method_is_quadrature(method)) {
        buffer_printf(text, ", %s", method->sampler->entry.name);
    }
}

static void examine_error(Examiner *examiner)
{
    static const char *const remedy = REBAKE ", which is within 5e-5 before rounding";
    const Inspection *inspection = examiner->inspection;
    int samples = inspection->identity.noise.samples;
    if (inspection->has_recipes_error) {
        describe_method(&examiner->text, &examiner->claim->method);
        report(examiner, "sampling_noise", remedy);
    } else if (samples > 0) {
        buffer_printf(&examiner->text,
                      "its error resembles that of the textbook estimator with %d samples",
                      samples);
        report(examiner, "sampling_noise", remedy);
    }
    Peak outlier = inspection->measurement.outlier;
    if (outlier.value > SMALLEST_OUTLIER + (samples > 0 ? 32.0 / samples : 0)) {
        buffer_printf(&examiner->text, "it is off by as much as %.2g, at column %d, row %d",
                      outlier.value, outlier.column, outlier.row);
        report(examiner, "large_error", REBAKE);
    }
}

bool list_findings(const Storage *storage, const Claim *claim, Arena *arena, Inspection *inspection,
                   Error *error)
{
    Examiner examiner = {storage,        claim,         inspection, &inspection->identity.reading,
                         .arena = arena, .error = error};
    examine_non_finite(&examiner);
    examine_recipe(&examiner);
    if (inspection->identified) {
        examine_transfer(&examiner);
        examine_alpha(&examiner);
        examine_placement(&examiner);
        examine_energy(&examiner);
        examine_slots(&examiner);
        examine_banding(&examiner);
        examine_error(&examiner);
    }
    return !examiner.failed;
}
