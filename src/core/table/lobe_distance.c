#include "core/table/lobe_distance.h"

const Integral *convention_lobe_fit(const Convention *convention)
{
    for (int slot = 0; slot < convention->channel_count; slot++) {
        const Integral *integral = convention->channels[slot]->integral;
        if (integral && integral->distance) {
            return integral;
        }
    }
    return NULL;
}

bool convention_check_lobe_fit(const Convention *convention, Error *error)
{
    const Integral *fit = convention_lobe_fit(convention);
    unsigned held = 0;
    const char *name = NULL;
    for (int slot = convention->channel_count - 1; fit && slot >= 0; slot--) {
        if (convention->channels[slot]->integral == fit) {
            held |= convention->channels[slot]->parts;
            name = convention->channels[slot]->entry.name;
        }
    }
    if (fit && held != PART(fit->part_count) - 1) {
        return FAIL_INPUT(error,
                          "%s is one of %d entries of a matrix, and means nothing without the "
                          "others; list them all, as the preset ltc_matrix does",
                          name, fit->part_count);
    }
    if (fit && convention->texel_values == TEXELS_FITTED) {
        return FAIL_INPUT(error,
                          "%s has no true value to fit the texels to; use \"texel_values\": "
                          "\"exact\"",
                          name);
    }
    return true;
}

double table_lobe_distance(const Table *table, ShadingPoint point)
{
    const Convention *convention = &table->layout.convention;
    double values[MAX_CHANNELS];
    table_sample(table, point, values);

    Parts parts = {{0}};
    for (int slot = 0; slot < convention->channel_count; slot++) {
        const Channel *channel = convention->channels[slot];
        for (int k = 0; k < MAX_PARTS; k++) {
            parts.part[k] +=
                channel->parts == PART(k) ? channel_plain_value(channel, values[slot]) : 0;
        }
    }
    Brdf specular = ggx_brdf(convention->visibility);
    return convention_lobe_fit(convention)->distance(&specular, point, parts);
}

// Each row is summed by itself, so the thread count cannot change the result.
typedef struct {
    const Table *table;
    const Layout *places;
    int step; // 0 for the texels, and 1 for the middles between them and the next.
    DistanceSummary rows[MAX_DISTANCE_GRID]; // With sums for means.
} Survey;

static int place_count(const Survey *survey, int side)
{
    return clamp_int(layout_axis(survey->places, side).texel_count - survey->step, 1,
                     MAX_DISTANCE_GRID);
}

static void move_to_place(const Survey *survey, int side, int place, ShadingPoint *point)
{
    TexelAxis texels = layout_axis(survey->places, side);
    int last = texels.texel_count - 1;
    int texel = place * max_int(last - survey->step, 0) / max_int(place_count(survey, side) - 1, 1);
    double from = grid_coordinate(texels.grid, texel, texels.texel_count);
    double to = grid_coordinate(texels.grid, texel + survey->step, texels.texel_count);
    *point_input(point, texels.axis->input) = texels.axis->value_at((from + to) / 2);
}

static void merge(DistanceSummary *sum, DistanceSummary more)
{
    if (sum->count == 0 || more.max > sum->max) {
        sum->max = more.max;
        sum->where = more.where;
    }
    sum->mean += more.mean;
    sum->count += more.count;
}

static void survey_row(void *context, int row, int thread)
{
    (void)thread;
    Survey *survey = context;
    ShadingPoint point = shading_point(1, 1);
    move_to_place(survey, 1, row, &point);
    for (int column = 0; column < place_count(survey, 0); column++) {
        move_to_place(survey, 0, column, &point);
        double distance = table_lobe_distance(survey->table, point);
        merge(&survey->rows[row], (DistanceSummary){distance, distance, point, 1});
    }
}

static DistanceSummary summarise(Survey survey, const Compute *compute)
{
    parallel_for(compute, "checking", place_count(&survey, 1), survey_row, &survey);
    DistanceSummary sum = {0};
    for (int row = 0; row < place_count(&survey, 1); row++) {
        merge(&sum, survey.rows[row]);
    }
    sum.mean /= sum.count;
    return sum;
}

LobeDistances table_lobe_distances(const Table *table, const Layout *places, const Compute *compute)
{
    return (LobeDistances){summarise((Survey){table, places, .step = 0}, compute),
                           summarise((Survey){table, places, .step = 1}, compute)};
}

bool lobe_distances_check(const LobeDistances *distances, double limit, Error *error)
{
    const DistanceSummary *worst = &distances->at_texels;
    return limit == 0 || worst->max <= limit ||
           FAIL_CHECK(error,
                      "the lobe at n_dot_v = %.4g, roughness = %.4g is at an L1 distance of %.2g "
                      "from the BRDF's, past the limit of %g; raise the limit, as no LTC matches "
                      "every lobe, and keep the table in f32",
                      worst->where.n_dot_v, worst->where.roughness, worst->max, limit);
}

void lobe_distances_describe(const LobeDistances *distances, Buffer *out)
{
    buffer_printf(out, "mean %.3f, max %.2f at %d texels; mean %.3f, max %.2f between them",
                  distances->at_texels.mean, distances->at_texels.max, distances->at_texels.count,
                  distances->between.mean, distances->between.max);
}

static void write_summary_json(const char *key, const DistanceSummary *summary, JsonWriter *json)
{
    json_begin_object(json, key);
    json_number(json, "mean", summary->mean);
    json_number(json, "max", summary->max);
    json_number(json, "points", summary->count);
    json_end_object(json);
}

void lobe_distances_write_json(const LobeDistances *distances, JsonWriter *json)
{
    json_begin_object(json, "lobe_distance");
    write_summary_json("at_texels", &distances->at_texels, json);
    write_summary_json("between_texels", &distances->between, json);
    json_end_object(json);
}
