#include "core/environment/environment.h"

#include <string.h>

#include "core/environment/convolve.h"
#include "core/environment/probe.h"
#include "core/environment/repair.h"
#include "core/environment/resample.h"
#include "core/environment/source_harmonics.h"
#include "support/os/memory.h"

typedef struct {
    const EnvironmentSettings *settings;
    const EnvironmentContext *context;
    Environment *environment;
    Arena scratch;
    Source source;
    Tree tree;
    FilteredMap *maps; // The specular levels, the irradiance map, the skybox, then the context's.
    int map_count;
} Bake;

EnvironmentSettings environment_default_settings(void)
{
    const int size = 256;
    return (EnvironmentSettings){
        .size = size,
        .projection = CUBE_PROJECTION,
        .lobe = GGX_LOBE,
        .mips = {.level_count = mip_default_level_count(size),
                 .mapping = catalog_row(&MIP_MAPPINGS, 0)},
        .scale = 1,
        .irradiance_size = DEFAULT_IRRADIANCE_SIZE,
        .window = catalog_row(&HARMONIC_WINDOWS, 0),
    };
}

static bool check_borders(const EnvironmentSettings *settings, Error *error)
{
    const struct {
        const char *name, *remedy;
        int size;
    } maps[] = {
        {"last level", "use a larger size, or fewer levels",
         settings->size >> (settings->mips.level_count - 1)},
        {"irradiance map", "use a larger size for it", settings->irradiance_size},
        {"skybox", "use a larger size for it",
         settings->skybox_size > 0 ? settings->skybox_size : MIN_BORDERED_SIZE},
    };
    for (size_t i = 0; settings->projection->border > 0 && i < COUNT_OF(maps); i++) {
        if (maps[i].size < MIN_BORDERED_SIZE) {
            return FAIL_INPUT(error,
                              "the %s has size %d, but an %s map needs %d, with its border; %s",
                              maps[i].name, maps[i].size, settings->projection->entry.name,
                              MIN_BORDERED_SIZE, maps[i].remedy);
        }
    }
    return true;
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
    return mip_chain_check(&settings->mips, settings->size, error) &&
           check_borders(settings, error);
}

bool environment_check_shape(int width, int height, Error *error)
{
    return source_check_shape(width, height, error);
}

// Each side of a level is halved on its own, as in any texture.
static FilteredMap map_of_level(const Projection *projection, int size, int level, double roughness)
{
    int width = size * projection->quarter_turns_across / projection->quarter_turns_down;
    FaceSize inner = {(width >> level) - 2 * projection->border,
                      (size >> level) - 2 * projection->border};
    return (FilteredMap){roughness, inner, .projection = projection};
}

static int skybox_size(const Bake *bake)
{
    const Projection *projection = bake->settings->projection;
    double own = source_resolution(&bake->source) * projection->quarter_turns_down;
    return bake->settings->skybox_size > 0
               ? bake->settings->skybox_size
               : (int)clamp(ceil(own), MIN_BORDERED_SIZE, MAX_CUBE_SIZE);
}

static bool allocate_map(FilteredMap *map, Arena *arena, Error *error)
{
    FaceSize size = map->size;
    map->lobe = map->lobe ? map->lobe : GGX_LOBE;
    map->roughness = fmax(map->roughness, map->lobe->min_roughness);
    map->summary = (LevelSummary){.size = size.width, .roughness = map->roughness};
    float *pixels = arena_alloc_dense(arena, (size_t)map_texel_count(map), sizeof(float[3]), error);
    for (int face = 0; pixels && face < map_face_count(map); face++) {
        map->faces[face] = (Image){size.width, size.height, 3,
                                   pixels + (ptrdiff_t)3 * face * size.width * size.height};
    }
    return pixels != NULL;
}

static bool list_maps(Bake *bake, Error *error)
{
    const EnvironmentSettings *settings = bake->settings;
    const EnvironmentContext *context = bake->context;
    bake->maps = arena_alloc(&bake->scratch, MAX_LEVELS + 2 + (size_t)context->map_count,
                             sizeof(FilteredMap), error);
    if (!bake->maps) {
        return false;
    }
    for (int level = 0; level < bake->environment->specular.level_count; level++) {
        bake->maps[bake->map_count] = map_of_level(settings->projection, settings->size, level,
                                                   mip_roughness(&settings->mips, level));
        bake->maps[bake->map_count++].lobe = settings->lobe;
    }
    if (!context->without_irradiance) {
        bake->maps[bake->map_count++] =
            map_of_level(settings->projection, settings->irradiance_size, 0, 1);
    }
    if (context->with_skybox) {
        bake->maps[bake->map_count++] = map_of_level(settings->projection, skybox_size(bake), 0, 0);
    }
    for (int i = 0; i < context->map_count; i++) {
        bake->maps[bake->map_count++] = context->maps[i];
    }
    bool ok = true;
    for (int i = 0; ok && i < bake->map_count; i++) {
        ok = allocate_map(&bake->maps[i], context->arena, error);
    }
    return ok;
}

// Returns the map after those that it took.
static const FilteredMap *take_maps(const FilteredMap *map, Texture *texture, LevelSummary *levels)
{
    for (int level = 0; level < texture->level_count; level++, map++) {
        memcpy(texture->images[level], map->faces, sizeof map->faces);
        levels[level] = map->summary;
        levels[level].size = map->size.height + 2 * map->projection->border;
    }
    return map;
}

// Gives each map to whoever asked for it, in the order of list_maps.
static void hand_over_maps(const Bake *bake)
{
    Environment *environment = bake->environment;
    const FilteredMap *map = take_maps(bake->maps, &environment->specular, environment->levels);
    map = take_maps(map, &environment->irradiance, &environment->irradiance_level);
    map = take_maps(map, &environment->skybox, &environment->skybox_level);
    for (int i = 0; i < bake->context->map_count; i++) {
        bake->context->maps[i] = *map++;
    }
}

// The first of the bake's maps with the same texels. A chain's last level and the irradiance map
// often have them.
static const FilteredMap *first_alike(const Bake *bake, const FilteredMap *map)
{
    const FilteredMap *other = bake->maps;
    while (other < map &&
           !(other->roughness == map->roughness && other->lobe == map->lobe &&
             other->projection == map->projection && other->directions == map->directions &&
             other->size.width == map->size.width && other->size.height == map->size.height)) {
        other++;
    }
    return other;
}

static bool filter_maps(Bake *bake, Error *error)
{
    const Compute *compute = bake->context->compute;
    const FilteredMap *end = bake->maps + bake->map_count;
    FilteredMap *rough = arena_alloc(&bake->scratch, (size_t)bake->map_count, sizeof *rough, error);
    int rough_count = 0;
    bool ok = rough != NULL;
    for (const FilteredMap *map = bake->maps; ok && map < end; map++) {
        if (first_alike(bake, map) != map) {
            continue;
        }
        if (map->roughness > 0) {
            rough[rough_count++] = *map;
        } else {
            ok = resample_map(&bake->tree.reconstruction, map, compute, error) &&
                 compute_check(compute, error);
        }
    }
    ok = ok && convolve_maps(&bake->tree, rough, rough_count, compute, error);
    for (const FilteredMap *map = bake->maps; ok && map < end; map++) {
        const FilteredMap *first = first_alike(bake, map);
        if (first != map) { // A map's faces lie one after another.
            memcpy(map->faces->pixels, first->faces->pixels,
                   (size_t)map_texel_count(map) * sizeof(float[3]));
        }
    }
    return ok && probe_maps(&bake->tree, bake->maps, bake->map_count, compute, error) &&
           compute_check(compute, error);
}

// Returns how many texels went past the largest float.
static long long scale_map(const FilteredMap *map, double scale)
{
    long long saturated = 0;
    for (int face = 0; face < map_face_count(map); face++) {
        float *rgb = map->faces[face].pixels;
        for (int i = 0; i < map->size.width * map->size.height; i++, rgb += 3) {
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

static void apply_scale(const Bake *bake)
{
    long long saturated = 0;
    for (int i = 0; i < bake->map_count && bake->settings->scale != 1; i++) {
        saturated += scale_map(&bake->maps[i], bake->settings->scale);
    }
    if (saturated > 0) {
        notes_add(bake->context->notes,
                  "the scale takes %lld texels past the largest float, where they stay; lower it",
                  saturated);
    }
}

static void summarise(const Bake *bake)
{
    Environment *environment = bake->environment;
    float mean[3];
    store_mean(bake->tree.energy, mean);
    double energy = 4 * PI * rgb_luminance(mean) * bake->settings->scale;
    environment->source_energy = energy;

    ProbeError *worst = &environment->worst_error;
    for (FilteredMap *map = bake->maps; map < bake->maps + bake->map_count; map++) {
        LevelSummary *summary = &map->summary;
        if (map->projection) {
            double rgb[3];
            map_light_above(map, 0, bake->context->compute, rgb);
            summary->energy = energy > 0 ? luminance_of(rgb[0], rgb[1], rgb[2]) / energy : 1;
        }
        worst->probe_count += summary->error.probe_count;
        worst->rms = fmax(worst->rms, summary->error.rms);
        worst->max = fmax(worst->max, summary->error.max);
    }
}

// Texels are point samples, so a lobe narrower than their spacing can miss a sun or overweight it.
// Levels below 8 x 8, the tail of a full chain, are coarse by design, and draw no warning.
static void note_undersampling(const Bake *bake)
{
    const Environment *environment = bake->environment;
    for (int i = 0; i < environment->specular.level_count; i++) {
        const LevelSummary *level = &environment->levels[i];
        if (level->size >= 8 * bake->settings->projection->quarter_turns_down &&
            fabs(level->energy - 1) > ENERGY_WARNING) {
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
    bake->environment->projection = bake->source.projection->entry.name;
    if (!source_corners_are_blank(&bake->source, image)) {
        notes_add(context->notes,
                  "it has the shape of a %s, but its corners are not blank, as if it were a "
                  "photograph; check that it is a cube cross, or use a 2:1 panorama",
                  bake->source.projection->entry.name);
    }
    FilteredMap sharpest = map_of_level(bake->settings->projection, bake->settings->size, 0, 0);
    double resolution = projection_resolution(sharpest.projection, sharpest.size);
    Reconstruction reconstruction;
    source_repair(&bake->source, context->compute, context->notes);
    if (!compute_check(context->compute, error) || !list_maps(bake, error) ||
        !reconstruction_create(&bake->source, resolution, &bake->scratch, &reconstruction, error) ||
        !tree_build(reconstruction, context->compute, &bake->scratch, &bake->tree, error) ||
        !filter_maps(bake, error)) {
        return false;
    }
    apply_scale(bake);
    summarise(bake);
    hand_over_maps(bake);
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
        .specular = {.level_count = context->without_specular ? 0 : settings->mips.level_count,
                     .face_count = settings->projection->face_count},
        .irradiance = {.level_count = context->without_irradiance ? 0 : 1,
                       .face_count = settings->projection->face_count},
        .skybox = {.level_count = context->with_skybox,
                   .face_count = settings->projection->face_count},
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
    projection_sample(environment->settings.projection, environment->specular.images[lower],
                      direction, rgb);
    projection_sample(environment->settings.projection, environment->specular.images[upper],
                      direction, rougher);
    for (int c = 0; c < 3; c++) {
        rgb[c] = (float)mix((double)rgb[c], (double)rougher[c], level - lower);
    }
}
