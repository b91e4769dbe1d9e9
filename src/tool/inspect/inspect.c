#include "tool/inspect/inspect.h"

#include "tool/inspect/findings.h"
#include "tool/inspect/predict.h"
#include "tool/inspect/replacement.h"

#define RECIPE_RMS 0.02 // A bake with very few samples is this far off.

// The search ignores outliers. So a match is withdrawn if the rms error over all texels and the
// share of outliers both exceed these: that suggests another BRDF, and not a few damaged texels.
#define MATCH_RMS 0.03
#define MATCH_OUTLIER_SHARE 0.05
#define NEAREST_RMS 0.15 // Any bright gradient comes about this close.

#define FITTED_GAIN 0.7 // Fitted texels are reported if they leave only this share of the error.

enum {
    LARGEST_FITTED_SIDE = 256 // Without a recipe, a larger table is not worth a fit's time.
};

typedef struct {
    const Storage *storage;
    const Compute *compute;
    Inspection *inspection;
    Error *error;
} Inspector;

ErrorSum inspection_error(const Inspection *inspection)
{
    return measurement_pooled(&inspection->measurement, &inspection->match.hypothesis);
}

// Makes this the match, if its rms error over the whole image is below the limit.
static bool try_match(const Inspector *inspector, Match match, double limit)
{
    Measurement measurement;
    if (!measure_image(inspector->storage, &match.hypothesis, inspector->compute, &measurement,
                       inspector->error)) {
        return false;
    }
    ErrorSum pooled = measurement_pooled(&measurement, &match.hypothesis);
    if (pooled.count > 0 && error_rms(&pooled) < limit) {
        inspector->inspection->match = match;
        inspector->inspection->measurement = measurement;
    }
    return true;
}

// The search predicts exact texels. Fitted ones are near those, and it may take the difference for
// noise, for a shift, or for the other grid.
static bool try_fitted_texels(const Inspector *inspector)
{
    const Inspection *inspection = inspector->inspection;
    Hypothesis found = inspection->match.hypothesis;
    Match fitted = {true,
                    .hypothesis = {found.convention, found.transfer, .mirror_x = found.mirror_x}};
    fitted.hypothesis.convention.texel_values = TEXELS_FITTED;
    bool ok = true;
    for (size_t i = 0; ok && i < GRIDS.count; i++) {
        ErrorSum pooled = inspection_error(inspection);
        fitted.hypothesis.convention.grid = catalog_row(&GRIDS, i);
        ok = try_match(inspector, fitted, FITTED_GAIN * error_rms(&pooled));
    }
    return ok;
}

static bool is_too_far(const Inspection *inspection)
{
    ErrorSum pooled = inspection_error(inspection);
    int samples = inspection->match.noise_samples;
    return error_rms(&pooled) > MATCH_RMS + (samples > 0 ? 4.0 / samples : 0) &&
           pooled.outlier_count > MATCH_OUTLIER_SHARE * pooled.count;
}

// `recipe` is NULL, or fits the image.
static bool identify_and_measure(const Inspector *inspector, const LutRecipe *recipe)
{
    const Storage *storage = inspector->storage;
    Inspection *inspection = inspector->inspection;
    Isa isa = inspector->compute->isa;
    Error *error = inspector->error;
    Match *match = &inspection->match;
    Hypothesis stated = recipe ? lut_recipe_hypothesis(recipe) : (Hypothesis){0};
    Match as_stated = {.found = true, .hypothesis = stated, .agrees_with_recipe = true};
    if (recipe &&
        !lut_recipe_explains_error(recipe, storage, isa, &inspection->has_recipes_error, error)) {
        return false;
    }
    if (inspection->has_recipes_error) {
        *match = as_stated;
    } else if (!identify_image(storage, recipe ? &stated : NULL, isa, match, error)) {
        return false;
    }
    if (match->hypothesis.convention.channel_count > 0 &&
        !measure_image(storage, &match->hypothesis, inspector->compute, &inspection->measurement,
                       error)) {
        return false;
    }
    if (match->agrees_with_recipe) {
        return true;
    }
    bool is_small = max_int(inspection->info.width, inspection->info.height) <= LARGEST_FITTED_SIDE;
    if (match->found && !match->is_exact && is_small && !try_fitted_texels(inspector)) {
        return false;
    }
    match->found = match->found && !is_too_far(inspection);

    // A table that is too small, flat or noisy for the search, or whose texels are fitted, is
    // accepted if it is as close to what its recipe describes.
    ErrorSum pooled = inspection_error(inspection);
    return !recipe || (match->found && stated.convention.texel_values == TEXELS_EXACT) ||
           try_match(inspector, as_stated,
                     match->found ? error_rms(&pooled) / FITTED_GAIN : RECIPE_RMS);
}

// Size and pixel type may differ from the preset's, and channels after the first two may be
// missing.
static bool preset_matches(const Preset *preset, const Hypothesis *hypothesis,
                           const ImageInfo *info)
{
    Convention wanted = preset_layout(preset).convention;
    wanted.flip_y = preset_flips_y(preset, info->format->id);
    Convention found = hypothesis_convention(hypothesis);
    bool wants_rgbd = preset_encoding(preset, info->format->id) == encoding_of(ENCODING_RGBD);
    bool matches = wanted.x == found.x && wanted.y == found.y && wanted.flip_y == found.flip_y &&
                   !hypothesis->mirror_x && wanted.visibility == found.visibility &&
                   wanted.grid == found.grid && wanted.texel_values == found.texel_values &&
                   found.channel_count >= 2 &&
                   wants_rgbd == (hypothesis->transfer == TRANSFER_RGBD);
    for (int i = 0; i < min_int(found.channel_count, wanted.channel_count); i++) {
        matches = matches && found.channels[i] == wanted.channels[i];
    }
    return matches;
}

static void find_presets(Inspection *inspection)
{
    for (size_t i = 0; i < PRESETS.count && inspection->preset_count < MAX_MATCHING_PRESETS; i++) {
        const Preset *preset = catalog_row(&PRESETS, i);
        if (preset_matches(preset, &inspection->match.hypothesis, &inspection->info)) {
            inspection->presets[inspection->preset_count++] = preset;
        }
    }
}

bool inspect_image(const DecodedImage *image, const LutRecipe *recipe, const Compute *compute,
                   Arena *arena, Inspection *inspection, Error *error)
{
    if (max_int(image->image.width, image->image.height) > MAX_TABLE_SIZE) {
        return FAIL_INPUT(error, "a table has at most %d texels a side", MAX_TABLE_SIZE);
    }
    *inspection = (Inspection){.info = image->info};
    Storage storage = storage_of(image);
    const LutRecipe *fitting = recipe && lut_recipe_fits(recipe, &storage) ? recipe : NULL;
    inspection->is_searched = !recipe || convention_is_searched(&recipe->layout.convention);
    if (inspection->is_searched &&
        !identify_and_measure(&(Inspector){&storage, compute, inspection, error}, fitting)) {
        return false;
    }
    inspection->identified = inspection->match.found;
    ErrorSum pooled = inspection_error(inspection);
    inspection->has_nearest =
        !inspection->identified && pooled.count > 0 && error_rms(&pooled) < NEAREST_RMS &&
        (convention_channels(&inspection->match.hypothesis.convention) & LARGE_CHANNELS);
    if (inspection->identified) {
        find_presets(inspection);
        inspection->replacement = replacement_for(&inspection->match, &image->info);
    }
    return list_findings(&storage, recipe, arena, inspection, error);
}
