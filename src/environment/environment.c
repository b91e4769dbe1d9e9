#include "environment/environment.h"

#include "environment/convolve.h"
#include "environment/probe.h"
#include "environment/project.h"
#include "environment/repair.h"
#include "environment/resample.h"

typedef struct {
    const EnvironmentSettings *settings;
    const EnvironmentContext *context;
    Environment *environment;
    Arena scratch;
    Source source;
    Tree tree;
} Bake;

EnvironmentSettings environment_default_settings(void)
{
    const int size = 256;
    return (EnvironmentSettings){
        .size = size,
        .mips = {.level_count = mip_default_level_count(size),
                 .mapping = catalog_row(&MIP_MAPPINGS, 0)},
        .scale = 1,
        .irradiance_size = DEFAULT_IRRADIANCE_SIZE,
        .window = catalog_row(&HARMONIC_WINDOWS, 0),
    };
}

bool environment_check_settings(const EnvironmentSettings *settings, Error *error)
{
    if (settings->size < 1 || settings->size > MAX_CUBE_SIZE) {
        return FAIL_INPUT(error, "a cube cannot have size %d; use 1 to %d", settings->size,
                          MAX_CUBE_SIZE);
    }
    if (settings->irradiance_size < 1 || settings->irradiance_size > MAX_IRRADIANCE_SIZE) {
        return FAIL_INPUT(error, "an irradiance map cannot have size %d; use 1 to %d",
                          settings->irradiance_size, MAX_IRRADIANCE_SIZE);
    }
    if (!(settings->scale > 0 && settings->scale <= (double)FLT_MAX)) {
        return FAIL_INPUT(error, "the scale cannot be %g; use a factor above 0 and up to %g",
                          settings->scale, (double)FLT_MAX);
    }
    if (!(fabs(settings->orientation.rotation) <= DBL_MAX)) {
        return FAIL_INPUT(error, "the rotation is not a finite number; give it in degrees");
    }
    return mip_chain_check(&settings->mips, settings->size, error);
}

bool environment_check_shape(int width, int height, Error *error)
{
    return source_check_shape(width, height, error);
}

static int list_levels(Environment *environment, CubeLevel levels[MAX_LEVELS + 1])
{
    const EnvironmentSettings *settings = &environment->settings;
    int count = 0;
    for (; count < settings->mips.level_count; count++) {
        levels[count] =
            (CubeLevel){environment->specular.images[count], &environment->levels[count]};
        levels[count].summary->size = settings->size >> count;
        levels[count].summary->roughness = mip_roughness(&settings->mips, count);
    }
    levels[count] = (CubeLevel){environment->irradiance.images[0], &environment->irradiance_level};
    levels[count].summary->size = settings->irradiance_size;
    levels[count].summary->roughness = 1;
    return count + 1;
}

static bool allocate_level(const CubeLevel *level, Arena *arena, Error *error)
{
    int size = level->summary->size;
    for (int face = 0; face < CUBE_FACES; face++) {
        float *pixels = arena_alloc(arena, (size_t)size * (size_t)size, sizeof(float[3]), error);
        if (!pixels) {
            return false;
        }
        level->faces[face] = (Image){size, size, 3, pixels};
    }
    return true;
}

static bool filter_levels(const Bake *bake, const CubeLevel *levels, int count, Error *error)
{
    const Compute *compute = bake->context->compute;
    CubeLevel probed[MAX_LEVELS + 1];
    int probed_count = 0;
    for (const CubeLevel *level = levels; level < levels + count; level++) {
        double roughness = level->summary->roughness;
        if (roughness > 0) {
            convolve_level(&bake->tree, roughness, compute, level->faces);
            probed[probed_count++] = *level;
        } else if (!resample_level(&bake->source, compute, level->faces, error)) {
            return false;
        }
    }
    return probe_levels(&bake->tree, probed, probed_count, compute, error);
}

// Returns how many texels went past the largest float.
static long long scale_level(const CubeLevel *level, double scale)
{
    int size = level->summary->size;
    long long saturated = 0;
    for (int face = 0; face < CUBE_FACES; face++) {
        float *rgb = level->faces[face].pixels;
        for (int i = 0; i < size * size; i++, rgb += 3) {
            bool too_bright = false;
            for (int c = 0; c < 3; c++) {
                too_bright |= (double)rgb[c] * scale > (double)FLT_MAX;
                rgb[c] = radiance_to_float((double)rgb[c] * scale);
            }
            saturated += too_bright;
        }
    }
    return saturated;
}

static void apply_scale(const Bake *bake, const CubeLevel *levels, int count)
{
    long long saturated = 0;
    for (int i = 0; i < count && bake->settings->scale != 1; i++) {
        saturated += scale_level(&levels[i], bake->settings->scale);
    }
    if (saturated > 0) {
        notes_add(bake->context->notes,
                  "the scale takes %lld texels past the largest float, where they stay; lower it",
                  saturated);
    }
}

static void summarise(const Bake *bake, const CubeLevel *levels, int count)
{
    Environment *environment = bake->environment;
    float mean[3];
    store_mean(bake->tree.energy, mean);
    environment->source_energy = 4 * PI * rgb_luminance(mean) * bake->settings->scale;

    ProbeError *worst = &environment->worst_error;
    for (int i = 0; i < count; i++) {
        LevelSummary *summary = levels[i].summary;
        summary->energy = environment->source_energy > 0
                              ? cube_energy(levels[i].faces) / environment->source_energy
                              : 1;
        worst->probe_count += summary->error.probe_count;
        worst->rms = fmax(worst->rms, summary->error.rms);
        worst->max = fmax(worst->max, summary->error.max);
    }
}

// Every texel is right, but a lobe that fits between texels can hide a sun or land right on it.
// The last few levels of a full chain are coarse by design, and go unremarked.
static void note_undersampling(const Bake *bake)
{
    const Environment *environment = bake->environment;
    for (int i = 0; i < environment->specular.level_count; i++) {
        const LevelSummary *level = &environment->levels[i];
        if (level->size >= 8 && fabs(level->energy - 1) > 0.05) {
            notes_add(bake->context->notes,
                      "level %d holds %.0f%% of the source's energy, because its texels are too "
                      "far apart for a small, bright light at roughness %.3g; use a larger size, "
                      "or fewer levels",
                      i, 100 * level->energy, level->roughness);
        }
    }
}

static bool run(Bake *bake, const Image *image, Error *error)
{
    const EnvironmentContext *context = bake->context;
    if (!source_open(image, bake->settings->orientation, &bake->scratch, &bake->source, error)) {
        return false;
    }
    bake->environment->projection = bake->source.projection;
    if (source_is_cube(&bake->source) && !cross_has_blank_corners(image)) {
        notes_add(context->notes,
                  "it has the shape of a %s, but its corners are not blank, as if it were a "
                  "photograph; check that it is a cube cross, or use a 2:1 panorama",
                  bake->source.projection);
    }
    CubeLevel levels[MAX_LEVELS + 1];
    int count = list_levels(bake->environment, levels);
    for (int i = 0; i < count; i++) {
        if (!allocate_level(&levels[i], context->arena, error)) {
            return false;
        }
    }
    source_repair(&bake->source, context->compute, context->notes);
    if (!tree_build(&bake->source, context->compute, &bake->scratch, &bake->tree, error) ||
        !filter_levels(bake, levels, count, error)) {
        return false;
    }
    apply_scale(bake, levels, count);
    summarise(bake, levels, count);
    note_undersampling(bake);

    project_harmonics(&bake->tree, bake->settings->scale, &bake->environment->harmonics);
    harmonics_finish(&bake->environment->harmonics, bake->settings->window);
    return true;
}

bool environment_bake(const EnvironmentSettings *settings, Image *image,
                      const EnvironmentContext *context, Environment *environment, Error *error)
{
    if (!environment_check_settings(settings, error)) {
        return false;
    }
    *environment = (Environment){
        .settings = *settings,
        .source_width = image->width,
        .source_height = image->height,
        .specular = {.level_count = settings->mips.level_count, .face_count = CUBE_FACES},
        .irradiance = {.level_count = 1, .face_count = CUBE_FACES},
    };
    Bake bake = {
        .settings = &environment->settings, .context = context, .environment = environment};
    bool done = run(&bake, image, error);
    arena_free(&bake.scratch);
    return done;
}

void environment_sample(const Environment *environment, Vec3 direction, double roughness,
                        float rgb[3])
{
    double level = mip_level(&environment->settings.mips, roughness);
    int lower = (int)level;
    int upper = min_int(lower + 1, environment->specular.level_count - 1);
    float rougher[3];
    cube_sample(environment->specular.images[lower], direction, rgb);
    cube_sample(environment->specular.images[upper], direction, rougher);
    for (int c = 0; c < 3; c++) {
        rgb[c] = (float)mix((double)rgb[c], (double)rougher[c], level - lower);
    }
}
