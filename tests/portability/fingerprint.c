// Prints a hash of the bits of each kind of result that the numeric core gives.
// Usage: fingerprint ISA
#include <inttypes.h>
#include <stdio.h>

#include "core/environment/environment.h"
#include "core/fit/fit.h"
#include "core/integrate/own_brdf.h"
#include "core/table/probe.h"

static void print_hash(const char *what, const void *data, size_t size)
{
    uint64_t hash = 0xcbf29ce484222325; // FNV-1a
    for (size_t i = 0; i < size; i++) {
        hash = (hash ^ ((const uint8_t *)data)[i]) * 0x100000001b3;
    }
    printf("%016" PRIx64 " %s\n", hash, what);
}

static bool print_tables(const Compute *compute, Arena *arena, Error *error)
{
    for (size_t i = 0; i < SEQUENCES.count * SAMPLERS.count; i++) {
        Method method = {catalog_row(&SEQUENCES, i % SEQUENCES.count),
                         catalog_row(&SAMPLERS, i / SEQUENCES.count), 256, 1};
        Layout layout = {convention_default(), 50, 40, 1};
        layout.convention.visibility = catalog_row(&VISIBILITIES, (i + i / 4) % VISIBILITIES.count);
        layout.convention.grid = catalog_row(&GRIDS, i % GRIDS.count);
        const Channel *third = catalog_row(&CHANNELS, i % CHANNELS.count);
        bool stands_alone = !third->integral || third->integral->check;
        layout.convention.channels[layout.convention.channel_count++] =
            stands_alone ? third : channel_get(CHANNEL_E);
        Table table;
        if (!table_integrate(&layout, &method, compute, arena, &table, error)) {
            return false;
        }
        ProbeResult probe = table_probe(&table, compute);
        print_hash("table", table.values, sizeof(float[40][50][3]));
        print_hash("probe", &probe.max_error, sizeof probe.max_error);
    }
    return true;
}

static bool print_area_lights(const Compute *compute, Arena *arena, Error *error)
{
    static const ChannelId channels[][MAX_CHANNELS] = {
        {CHANNEL_LTC_M00, CHANNEL_LTC_M20, CHANNEL_LTC_M02, CHANNEL_LTC_M22},
        {CHANNEL_LTC_E, CHANNEL_LTC_B, CHANNEL_ZERO, CHANNEL_SPHERE},
    };
    for (size_t i = 0; i < COUNT_OF(channels); i++) {
        Layout layout = {convention_default(), 6, 6, 1};
        layout.convention.grid = catalog_find(&GRIDS, "ends");
        layout.convention.channel_count = MAX_CHANNELS;
        for (int slot = 0; slot < MAX_CHANNELS; slot++) {
            layout.convention.channels[slot] = channel_get(channels[i][slot]);
        }
        Method method = method_default();
        Table table;
        if (!table_integrate(&layout, &method, compute, arena, &table, error)) {
            return false;
        }
        ProbeResult probe = table_probe(&table, compute);
        print_hash("area lights", table.values, sizeof(float[6][6][MAX_CHANNELS]));
        print_hash("probe", &probe.max_error, sizeof probe.max_error);
    }
    return true;
}

static bool print_own_brdf(const Compute *compute, Arena *arena, Error *error)
{
    Definition lobe = {"brdf", "pow(n_dot_h, 2 / roughness) * exp(-v_dot_h) / max(n_dot_l, 0.1)"};
    OwnBrdf own = {.name = "a lobe"};
    Layout layout = {convention_default(), 6, 6, 1};
    layout.convention.brdf = &own;
    Method method = method_exact();
    Table table;
    if (!own_brdf_parse(&(Formula){.outputs = &lobe, .output_count = 1}, arena, &own, error) ||
        !table_integrate(&layout, &method, compute, arena, &table, error)) {
        return false;
    }
    print_hash("own BRDF", table.values, sizeof(float[6][6][2]));
    return true;
}

static bool print_fits(const Compute *compute, Arena *arena, Error *error)
{
    const FitSpec specs[] = {
        {{TARGET_TABLE, .table = convention_default()}, .model = catalog_find(&MODELS, "dfg_fast")},
        {{TARGET_CURVE, .curve = catalog_row(&CURVES, CURVE_SCHLICK_FRESNEL)},
         .model = catalog_find(&MODELS, "fresnel_sg"),
         .objective = catalog_row(&OBJECTIVES, OBJECTIVE_MINIMAX),
         .points = 200},
    };
    for (size_t i = 0; i < COUNT_OF(specs); i++) {
        Fit fit;
        if (!fit_run(&specs[i], compute, arena, &fit, NULL, error)) {
            return false;
        }
        print_hash("coefficients", fit.coefficients, fit.graph.parameter_count * sizeof(float));
        printf("%a %a\n", fit.errors.rms, fit.errors.half_rms);
    }
    return true;
}

static bool print_environment(const Compute *compute, Arena *arena, Error *error)
{
    static float pixels[64 * 128 * 3];
    Random random = {1};
    for (size_t i = 0; i < COUNT_OF(pixels); i++) {
        pixels[i] = (float)(1 / random_unit(&random));
    }
    EnvironmentSettings settings = environment_default_settings();
    settings.size = 32;
    settings.irradiance_size = 8;
    settings.orientation.rotation = 20;

    Notes notes = {0};
    Environment environment;
    bool ok = environment_bake(&settings, &(Image){128, 64, 3, pixels},
                               &(EnvironmentContext){compute, arena, .notes = &notes}, &environment,
                               error);
    buffer_free(&notes.texts);
    for (int i = 0; ok && i < settings.mips.level_count * CUBE_FACES; i++) {
        const Image *face = &environment.specular.images[i / CUBE_FACES][i % CUBE_FACES];
        print_hash("face", face->pixels, sizeof(float[3]) * face->width * face->height);
    }
    if (ok) {
        print_hash("harmonics", environment.harmonics.radiance,
                   sizeof environment.harmonics.radiance);
        print_hash("probes", &environment.worst_error.rms, sizeof(double));
    }
    return ok;
}

int main(int argc, char **argv)
{
    Compute compute = compute_default();
    Arena arena = {0};
    Error error;
    bool ok = isa_choose(argc > 1 ? argv[1] : "auto", &compute.isa, &error) &&
              print_tables(&compute, &arena, &error) &&
              print_area_lights(&compute, &arena, &error) &&
              print_own_brdf(&compute, &arena, &error) && print_fits(&compute, &arena, &error) &&
              print_environment(&compute, &arena, &error);
    if (!ok) {
        fprintf(stderr, "%s\n", error.message);
    }
    arena_free(&arena);
    return !ok;
}
