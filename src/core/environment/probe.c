// The integral is the plain midpoint rule, over every pixel. For a probe whose lobe varies within a
// pixel, the cells there are halved until it does not. None of the tree's lights take part.
#include "core/environment/probe.h"

#include <string.h>

#include "core/environment/convolve.h"
#include "core/environment/probe_sheet.h"
#include "support/base/random.h"

// The estimated error that one sheet may add to a probe, as a share of its value.
#define SHEET_TOLERANCE 5e-5

enum {
    // The source is summed in this many parts, which bounds the threads that can share the work. It
    // is fixed, so that the order of the sums does not depend on the thread count.
    BAND_COUNT = 64,
};

typedef struct {
    FilteredMap *map;
    int count;
    Texel texels[PROBES_OF_MAP];
    ProbeSet set;
    ProbeSum bands[BAND_COUNT][PROBES_OF_MAP];
} MapProbes;

typedef struct {
    const Reconstruction *reconstruction;
    MapProbes *maps;
    int map_count;
    double cell_size; // Before any halving.
    FillSheet *fill_sheet;
    AddSheet *add_sheet;
} Probing;

static void add_probe(MapProbes *probes, Texel texel)
{
    for (int i = 0; i < probes->count; i++) {
        if (memcmp(&probes->texels[i], &texel, sizeof texel) == 0) {
            return;
        }
    }
    probes->texels[probes->count++] = texel;
}

// Adds the brightest texel, then the darkest.
static void add_extremes(MapProbes *probes, const FilteredMap *map)
{
    Texel extremes[2] = {0};
    double most = -1;
    double least = DBL_MAX;
    for (Texel texel = {0}; texel.face < map_face_count(map); texel.face++) {
        for (texel.y = 0; texel.y < map->size.height; texel.y++) {
            for (texel.x = 0; texel.x < map->size.width; texel.x++) {
                double luminance = rgb_luminance(map_texel(map, texel));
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

// First the texels where errors are likeliest: the brightest, the darkest, and those one lobe
// width, four widths and 90 degrees from the brightest. The rest are chosen at random.
static void choose_probes(MapProbes *probes, FilteredMap *map)
{
    int texel_count = map_texel_count(map);
    probes->map = map;
    add_extremes(probes, map);

    Vec3 peak = map_direction(map, probes->texels[0]);
    Vec3 tangent = vec3_normalize(fabsf(peak.y) < 0.9f ? (Vec3){peak.z, 0, -peak.x}
                                                       : (Vec3){peak.y, -peak.x, 0});
    double lobe_width = 2 * square(map->roughness);
    const double angles[] = {lobe_width, -4 * lobe_width, PI / 2, -PI / 2};
    for (size_t i = 0; map->projection && i < COUNT_OF(angles); i++) {
        Vec3 direction = vec3_add(vec3_scale(peak, (float)portable_cos(angles[i])),
                                  vec3_scale(tangent, (float)portable_sin(angles[i])));
        add_probe(probes, projection_texel_at(map->projection, map->size, direction));
    }

    Random random = {(uint64_t)map->size.width};
    while (probes->count < min_int(PROBES_OF_MAP, texel_count)) {
        add_probe(probes, map_nth_texel(map, random_below(&random, texel_count)));
    }
}

// Errors are relative to this where a texel is darker.
static double darkest_luminance(const Tree *tree)
{
    float mean[3];
    store_mean(tree->energy, mean);
    return fmax(DARKNESS_FLOOR * rgb_luminance(mean), (double)FLT_MIN);
}

static void describe_probes(const Tree *tree, MapProbes *probes)
{
    const FilteredMap *map = probes->map;
    ProbeSet *set = &probes->set;
    set->lobe = map->lobe->shape(map->roughness);
    set->inverse_tolerance = (float)(1 / (SHEET_TOLERANCE * tree->energy[WEIGHT]));
    for (int i = 0; i < probes->count; i++) {
        Vec3 direction = map_direction(map, probes->texels[i]);
        set->x[i] = direction.x;
        set->y[i] = direction.y;
        set->z[i] = direction.z;
        double luminance = rgb_luminance(map_texel(map, probes->texels[i]));
        set->inverse_luminance[i] = (float)(1 / fmax(luminance, darkest_luminance(tree)));
    }
}

// Adds a sheet's four quarters to the `wanted` probes. `sheet` is scratch memory.
static void add_quarters(const Probing *job, SheetPlace whole, const ProbeSet *probes,
                         unsigned wanted, Sheet *sheet, ProbeSum *sums)
{
    const Source *source = job->reconstruction->source;
    double half = whole.cell_size * GRID_SIDE / 2;
    for (int i = 0; wanted && i < 4; i++) {
        SheetPlace place = {whole.chart, whole.x + (i % 2 ? half : 0), whole.y + (i / 2 ? half : 0),
                            whole.cell_size / 2};
        if (place.x < source->width && place.y < source->height) {
            job->fill_sheet(job->reconstruction, place, sheet);
            add_quarters(job, place, probes, job->add_sheet(probes, wanted, sheet, sums), sheet,
                         sums);
        }
    }
}

static void sum_band(void *context, int band, int thread)
{
    (void)thread;
    const Probing *job = context;
    const Source *source = job->reconstruction->source;
    double side = job->cell_size * GRID_SIDE;
    int across = (int)ceil(source->width / side);
    int down = (int)ceil(source->height / side);
    long long count = (long long)source->chart_count * across * down;
    for (int i = (int)(count * band / BAND_COUNT); i < count * (band + 1) / BAND_COUNT; i++) {
        int row = i / across;
        SheetPlace place = {row / down, i % across * side, row % down * side, job->cell_size};
        Sheet sheet;
        Sheet finer;
        job->fill_sheet(job->reconstruction, place, &sheet);
        for (MapProbes *probes = job->maps; probes < job->maps + job->map_count; probes++) {
            ProbeSum *sums = probes->bands[band];
            unsigned left_out =
                job->add_sheet(&probes->set, (1U << probes->count) - 1, &sheet, sums);
            add_quarters(job, place, &probes->set, left_out, &finer, sums);
        }
    }
}

static ProbeError measure(const Tree *tree, const MapProbes *probes)
{
    ProbeError result = {.probe_count = probes->count};
    double sum_of_squares = 0;
    for (int i = 0; i < probes->count; i++) {
        ProbeSum sum = {0};
        for (int band = 0; band < BAND_COUNT; band++) {
            sum.luminance += probes->bands[band][i].luminance;
            sum.weight += probes->bands[band][i].weight;
        }
        double reference = sum.luminance / sum.weight;
        double baked = rgb_luminance(map_texel(probes->map, probes->texels[i]));
        double relative = fabs(baked - reference) / fmax(reference, darkest_luminance(tree));
        sum_of_squares += square(relative);
        result.max = fmax(result.max, relative);
    }
    result.rms = sqrt(sum_of_squares / probes->count);
    return result;
}

// A cell of the reconstruction, or less in a tiny source, so that a sheet is small on the sphere.
static double largest_cell_size(const Reconstruction *reconstruction)
{
    double size = 1.0 / reconstruction_cells(reconstruction);
    while (size * GRID_SIDE > source_resolution(reconstruction->source) / 4) {
        size /= 2;
    }
    return size;
}

bool probe_maps(const Tree *tree, FilteredMap *maps, int map_count, const Compute *compute,
                Error *error)
{
    Arena scratch = {0};
    Probing job = {&tree->reconstruction,
                   arena_alloc(&scratch, (size_t)map_count, sizeof(MapProbes), error),
                   .cell_size = largest_cell_size(&tree->reconstruction),
                   .fill_sheet = SELECT_KERNEL(compute->isa, fill_sheet),
                   .add_sheet = SELECT_KERNEL(compute->isa, add_sheet)};
    if (!job.maps) {
        return false;
    }
    for (FilteredMap *map = maps; map < maps + map_count; map++) {
        if (map->roughness > 0) {
            choose_probes(&job.maps[job.map_count], map);
            describe_probes(tree, &job.maps[job.map_count++]);
        }
    }
    if (job.map_count > 0) {
        parallel_for(compute, "checking probe texels", BAND_COUNT, sum_band, &job);
    }
    for (int i = 0; i < job.map_count; i++) {
        job.maps[i].map->summary.error = measure(tree, &job.maps[i]);
    }
    arena_free(&scratch);
    return true;
}
