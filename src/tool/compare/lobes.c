#include "tool/compare/lobes.h"

#include "tool/compare/terminal.h"

enum {
    MAP_SIZE = 48
};

// A mean distance within this of another counts as the same. It is the quadrature's own error.
#define SAME_DISTANCE 0.002

typedef struct {
    const Table *table;
    const Preview *preview;
    float *distances;
} MapJob;

static void map_row(void *context, int row, int thread)
{
    (void)thread;
    const MapJob *job = context;
    for (int column = 0; column < MAP_SIZE; column++) {
        ShadingPoint point =
            shading_point(job->preview->n_dot_v[column], job->preview->roughness[row]);
        job->distances[row * MAP_SIZE + column] = (float)table_lobe_distance(job->table, point);
    }
}

static bool add_score(Comparison *comparison, Candidate candidate, const Compute *compute,
                      Arena *arena, Error *error)
{
    if (!candidate.table || !convention_lobe_fit(&candidate.table->layout.convention)) {
        return FAIL_INPUT(error,
                          "%s: an LTC's matrix can be compared only with another table of one; "
                          "name such a table, or none",
                          candidate.name);
    }
    if (candidate.table->layout.convention.channel_count < MAX_CHANNELS) {
        return FAIL_INPUT(
            error, "%s has %d channels, and an LTC's matrix has 4; check that it is the right file",
            candidate.name, candidate.table->layout.convention.channel_count);
    }
    ScoreSet *set = &comparison->sampled;
    MapJob job = {candidate.table, &set->preview,
                  arena_alloc(arena, (size_t)MAP_SIZE * MAP_SIZE, sizeof(float), error)};
    if (!job.distances) {
        return false;
    }
    parallel_for(compute, "comparing", MAP_SIZE, map_row, &job);

    Score *score = &set->scores[set->count++];
    *score = (Score){candidate, channel_bit(LOBE_MAP_CHANNEL), .sampled = score,
                     .lobes = table_lobe_distances(candidate.table, &comparison->layout, compute)};
    score->errors.planes[LOBE_MAP_CHANNEL] = job.distances;
    score->pooled.max = score->lobes.at_texels.max; // It sets the maps' scale.
    return true;
}

static bool fit_afresh(const Layout *layout, const Compute *compute, Arena *arena,
                       Candidate *candidate, Error *error)
{
    Table *table = arena_alloc(arena, 1, sizeof *table, error);
    Method method = method_exact();
    *candidate = (Candidate){CANDIDATE_TABLE, "a fresh fit", .table = table};
    return table && table_integrate(layout, &method, compute, arena, table, error);
}

static bool is_as_close(const LobeDistances *own, const LobeDistances *other)
{
    return own->at_texels.mean <= other->at_texels.mean + SAME_DISTANCE &&
           own->between.mean <= other->between.mean + SAME_DISTANCE;
}

static bool judge(Comparison *comparison, Arena *arena, Error *error)
{
    const ScoreSet *set = &comparison->sampled;
    const LobeDistances *own = &set->scores[0].lobes;
    Buffer text = {0};
    comparison->answer = ANSWER_YES;
    for (int i = 1; i < set->count; i++) {
        const LobeDistances *other = &set->scores[i].lobes;
        comparison->answer = is_as_close(own, other) ? comparison->answer : ANSWER_NO;
        buffer_printf(&text,
                      "%sThe mean distance of %s from the BRDF is %.2f times that of %s at its "
                      "texels, and %.2f times between them.",
                      i > 1 ? " " : "", comparison->name,
                      own->at_texels.mean / other->at_texels.mean, set->scores[i].candidate.name,
                      own->between.mean / other->between.mean);
    }
    comparison->verdict =
        buffer_check(&text, error) ? arena_copy(arena, text.data, text.size, error) : NULL;
    buffer_free(&text);
    return comparison->verdict != NULL;
}

bool lobes_compare(const ComparisonSpec *spec, const Compute *compute, Arena *arena,
                   Comparison *comparison, Error *error)
{
    *comparison = (Comparison){
        .name = spec->name,
        .origin = spec->origin,
        .layout = spec->table->layout,
        .channels = channel_bit(LOBE_MAP_CHANNEL),
        .max_error = spec->max_error,
        .is_of_lobes = true,
        .sampled.preview = {.columns = MAP_SIZE, .rows = MAP_SIZE},
        .sampled.scores = arena_alloc(arena, MAX_CANDIDATES + 1, sizeof(Score), error),
    };
    Preview *preview = &comparison->sampled.preview;
    for (int i = 0; i < MAP_SIZE; i++) {
        preview->n_dot_v[i] = preview->roughness[i] = (i + 0.5) / MAP_SIZE;
    }
    Candidate table = {CANDIDATE_TABLE, spec->name, .table = spec->table};
    bool ok = comparison->sampled.scores && add_score(comparison, table, compute, arena, error);
    for (int i = 0; ok && i < spec->candidate_count; i++) {
        Candidate candidate = spec->candidates[i];
        ok = (candidate.kind != CANDIDATE_TRUTH ||
              fit_afresh(&comparison->layout, compute, arena, &candidate, error)) &&
             add_score(comparison, candidate, compute, arena, error);
    }
    return ok && judge(comparison, arena, error);
}

void lobes_write_text(const Comparison *comparison, Buffer *out)
{
    static const char *const headings[] = {"", "mean at texels", "max", "mean between", "max"};
    Buffer text = {0};
    buffer_printf(
        &text,
        "The L1 distance of each table's lobes from the BRDF's, where 0 is exact and 2 is "
        "no overlap, at %d texels of %s and halfway between them:",
        comparison_table(comparison)->lobes.at_texels.count, comparison->name);
    terminal_paragraph(&text, out);

    Buffer cells = {0};
    for (size_t i = 0; i < COUNT_OF(headings); i++) {
        cells_add(&cells, "%s", headings[i]);
    }
    for (int i = 0; i < comparison->sampled.count; i++) {
        const Score *score = &comparison->sampled.scores[i];
        cells_add(&cells, "%s", score->candidate.name);
        cells_add(&cells, "%.3f", score->lobes.at_texels.mean);
        cells_add(&cells, "%.2f", score->lobes.at_texels.max);
        cells_add(&cells, "%.3f", score->lobes.between.mean);
        cells_add(&cells, "%.2f", score->lobes.between.max);
    }
    terminal_table(&cells, COUNT_OF(headings), out);
}

void lobes_write_json(const Comparison *comparison, JsonWriter *json)
{
    lobe_distances_write_json(&comparison_table(comparison)->lobes, json);
    json_begin_array(json, "candidates");
    for (int i = 1; i < comparison->sampled.count; i++) {
        const Score *score = &comparison->sampled.scores[i];
        json_begin_object(json, NULL);
        json_string(json, "name", score->candidate.name);
        lobe_distances_write_json(&score->lobes, json);
        json_end_object(json);
    }
    json_end_array(json);
}
