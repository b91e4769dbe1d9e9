#include "inspect/inspect.h"

#include "inspect/findings.h"
#include "inspect/replacement.h"

#define CLAIM_RMS 0.02 // A bake with very few samples is this far off.

static Identity identity_as_claimed(Reading claimed)
{
    return (Identity){.found = true, .reading = claimed, .is_as_claimed = true};
}

// A table can be too small, too plain or too noisy to be recognised, and still be what it says.
static bool try_claim_alone(const Storage *storage, Reading claimed, const Compute *compute,
                            Inspection *inspection, Error *error)
{
    if (!measure_image(storage, &claimed, compute, &inspection->measurement, error)) {
        return false;
    }
    ErrorSum pooled = measurement_pooled(&inspection->measurement, &claimed);
    if (pooled.count > 0 && error_rms(&pooled) < CLAIM_RMS) {
        inspection->identity = identity_as_claimed(claimed);
    }
    return true;
}

// `claim` is NULL, or fits the image.
static bool identify_and_measure(const Storage *storage, const Claim *claim, const Compute *compute,
                                 Inspection *inspection, Error *error)
{
    Identity *identity = &inspection->identity;
    Reading claimed = claim ? claim_reading(claim) : (Reading){0};
    if (claim && !claim_explains_error(claim, storage, compute->isa, &inspection->has_recipes_error,
                                       error)) {
        return false;
    }
    if (inspection->has_recipes_error) {
        *identity = identity_as_claimed(claimed);
    } else if (!identify_image(storage, claim ? &claimed : NULL, compute->isa, identity, error)) {
        return false;
    }
    if (identity->found) {
        return measure_image(storage, &identity->reading, compute, &inspection->measurement, error);
    }
    return !claim || try_claim_alone(storage, claimed, compute, inspection, error);
}

// Size and type are free, and an engine can do without the channels after the first two.
static bool preset_matches(const Preset *preset, const Reading *reading, const ImageInfo *info)
{
    Convention wanted = preset_layout(preset).convention;
    wanted.flip_y = preset_flips_y(preset, info->format->id);
    Convention found = reading_convention(reading);
    bool wants_rgbd = preset_encoding(preset, info->format->id) == encoding_of(ENCODING_RGBD);
    bool matches = wanted.x == found.x && wanted.y == found.y && wanted.flip_y == found.flip_y &&
                   !reading->mirror_x && wanted.visibility == found.visibility &&
                   wanted.grid == found.grid && found.channel_count >= 2 &&
                   wants_rgbd == (reading->transfer == TRANSFER_RGBD);
    for (int i = 0; i < min_int(found.channel_count, wanted.channel_count); i++) {
        matches = matches && found.channels[i] == wanted.channels[i];
    }
    return matches;
}

static void find_presets(Inspection *inspection)
{
    for (size_t i = 0; i < PRESETS.count && inspection->preset_count < MAX_MATCHING_PRESETS; i++) {
        const Preset *preset = catalog_row(&PRESETS, i);
        if (preset_matches(preset, &inspection->identity.reading, &inspection->info)) {
            inspection->presets[inspection->preset_count++] = preset;
        }
    }
}

bool inspect_image(const DecodedImage *image, const Claim *claim, const Compute *compute,
                   Arena *arena, Inspection *inspection, Error *error)
{
    if (max_int(image->image.width, image->image.height) > MAX_TABLE_SIZE) {
        return FAIL_INPUT(error, "a table has at most %d texels a side", MAX_TABLE_SIZE);
    }
    *inspection = (Inspection){.info = image->info};
    Storage storage = storage_of(image);
    const Claim *fitting = claim && claim_fits(claim, &storage) ? claim : NULL;
    if (!identify_and_measure(&storage, fitting, compute, inspection, error)) {
        return false;
    }
    inspection->identified = inspection->identity.found;
    if (inspection->identified) {
        find_presets(inspection);
        inspection->replacement = replacement_for(&inspection->identity, &image->info);
    }
    return list_findings(&storage, claim, arena, inspection, error);
}

bool inspection_table(const Inspection *inspection, const DecodedImage *image, Arena *arena,
                      Table *table, Error *error)
{
    const Reading *reading = &inspection->identity.reading;
    int width = image->image.width;
    int height = image->image.height;
    Convention convention = reading_convention(reading);
    *table = (Table){{convention, width, height},
                     arena_alloc(arena, (size_t)width * (size_t)height,
                                 (size_t)convention.channel_count * sizeof(float), error)};
    if (!table->values) {
        return false;
    }
    Storage storage = storage_of(image);
    float *value = table->values;
    for (int i = 0; i < width * height; i++) {
        TexelPlace texel = {reading->mirror_x ? width - 1 - i % width : i % width, i / width, width,
                            height};
        Pixel pixel = pixel_decode(&storage, reading->transfer, stored_pixel(&storage, texel));
        for (int slot = 0; slot < convention.channel_count; slot++) {
            *value++ = reading->convention.channels[slot] ? pixel.slots[slot] : 0;
        }
    }
    return true;
}
