#include "environment/probe.h"

#include <string.h>

#include "base/random.h"
#include "environment/convolve.h"
#include "environment/lobe.h"

enum {
    BAND_COUNT = 64,  // The source is summed in this many parts, whatever the thread count.
    RUN_PIXELS = 256, // Floats hold the sum of only so many pixels; doubles take it from there.
};

typedef struct {
    double sums[BATCH_SIZE][LIGHT_CHANNELS];
} ProbeSums;

typedef struct {
    int count; // Texels beyond it only fill the batch.
    Texel texels[BATCH_SIZE];
    LobeBatch batch;
    ProbeSums bands[BAND_COUNT];
} LevelProbes;

typedef struct {
    const Source *source;
    LevelProbes *levels;
    int level_count;
    LobeAddLights *add_lights;
} Probing;

static void add_probe(LevelProbes *probes, Texel texel)
{
    for (int i = 0; i < probes->count; i++) {
        if (memcmp(&probes->texels[i], &texel, sizeof texel) == 0) {
            return;
        }
    }
    probes->texels[probes->count++] = texel;
}

// Adds the brightest texel, then the darkest.
static void add_extremes(LevelProbes *probes, const Image *faces)
{
    Texel extremes[2] = {0};
    double most = -1;
    double least = DBL_MAX;
    for (Texel texel = {0}; texel.face < CUBE_FACES; texel.face++) {
        for (texel.y = 0; texel.y < faces[0].height; texel.y++) {
            for (texel.x = 0; texel.x < faces[0].width; texel.x++) {
                double luminance = rgb_luminance(cube_texel(faces, texel));
                if (luminance > most) {
                    most = luminance;
                    extremes[0] = texel;
                }
                if (luminance < least) {
                    least = luminance;
                    extremes[1] = texel;
                }
            }
        }
    }
    add_probe(probes, extremes[0]);
    add_probe(probes, extremes[1]);
}

// The hard texels first: the extremes, then the brightest one's flank, tail and terminator. The
// rest are scattered.
static void choose_probes(LevelProbes *probes, const CubeLevel *level)
{
    int size = level->faces[0].width;
    int texel_count = CUBE_FACES * size * size;
    add_extremes(probes, level->faces);

    Vec3 peak = cube_direction(size, probes->texels[0]);
    Vec3 aside = vec3_normalize(fabsf(peak.y) < 0.9f ? (Vec3){peak.z, 0, -peak.x}
                                                     : (Vec3){peak.y, -peak.x, 0});
    double lobe_width = 2 * square(level->summary->roughness);
    const double angles[] = {lobe_width, -4 * lobe_width, PI / 2, -PI / 2};
    for (size_t i = 0; i < COUNT_OF(angles); i++) {
        Vec3 direction = vec3_add(vec3_scale(peak, (float)portable_cos(angles[i])),
                                  vec3_scale(aside, (float)portable_sin(angles[i])));
        add_probe(probes, cube_texel_at(size, direction));
    }

    Random random = {(uint64_t)size};
    while (probes->count < min_int(BATCH_SIZE, texel_count)) {
        add_probe(probes, cube_nth_texel(size, random_below(&random, texel_count)));
    }
    probes->batch = lobe_batch(level->summary->roughness);
    for (int i = 0; i < BATCH_SIZE; i++) {
        lobe_aim(&probes->batch, i, cube_direction(size, probes->texels[i]));
    }
}

static void sum_run(const Probing *job, int band, Patch run)
{
    Light lights[RUN_PIXELS];
    source_lights(job->source, run, lights);
    for (int level = 0; level < job->level_count; level++) {
        LevelProbes *probes = &job->levels[level];
        LobeBatch batch = probes->batch;
        job->add_lights(&batch, lights, run.width);
        for (int i = 0; i < BATCH_SIZE; i++) {
            for (int c = 0; c < LIGHT_CHANNELS; c++) {
                probes->bands[band].sums[i][c] += (double)batch.sums[c][i];
            }
        }
    }
}

static void sum_band(void *context, int band, int thread)
{
    (void)thread;
    const Probing *job = context;
    const Source *source = job->source;
    int rows = source->chart_count * source->height;
    for (int row = rows * band / BAND_COUNT; row < rows * (band + 1) / BAND_COUNT; row++) {
        for (int x = 0; x < source->width; x += RUN_PIXELS) {
            int width = min_int(RUN_PIXELS, source->width - x);
            sum_run(job, band, (Patch){row / source->height, x, row % source->height, width, 1});
        }
    }
}

static double true_luminance(const Tree *tree, const LevelProbes *probes, int probe)
{
    double sums[LIGHT_CHANNELS] = {0};
    for (int band = 0; band < BAND_COUNT; band++) {
        for (int c = 0; c < LIGHT_CHANNELS; c++) {
            sums[c] += probes->bands[band].sums[probe][c];
        }
    }
    float rgb[3];
    lobe_store_mean(tree, sums, rgb);
    return rgb_luminance(rgb);
}

static ProbeError measure(const Tree *tree, const LevelProbes *probes, const Image *faces)
{
    float mean[3];
    store_mean(tree->energy, mean);
    double darkest = fmax(DARKNESS_FLOOR * rgb_luminance(mean), (double)FLT_MIN);
    ProbeError result = {.probe_count = probes->count};
    double sum_of_squares = 0;
    for (int i = 0; i < probes->count; i++) {
        double truth = true_luminance(tree, probes, i);
        double baked = rgb_luminance(cube_texel(faces, probes->texels[i]));
        double relative = fabs(baked - truth) / fmax(truth, darkest);
        sum_of_squares += square(relative);
        result.max = fmax(result.max, relative);
    }
    result.rms = sqrt(sum_of_squares / probes->count);
    return result;
}

bool probe_levels(const Tree *tree, const CubeLevel *levels, int level_count,
                  const Compute *compute, Error *error)
{
    Arena scratch = {0};
    LevelProbes *probes = arena_alloc(&scratch, (size_t)level_count, sizeof *probes, error);
    if (!probes) {
        return false;
    }
    for (int level = 0; level < level_count; level++) {
        choose_probes(&probes[level], &levels[level]);
    }
    Probing job = {tree->source, probes, level_count, SELECT_KERNEL(compute->isa, lobe_add_lights)};
    parallel_for(compute, "checking probe texels", BAND_COUNT, sum_band, &job);

    for (int level = 0; level < level_count; level++) {
        levels[level].summary->error = measure(tree, &probes[level], levels[level].faces);
    }
    arena_free(&scratch);
    return true;
}
