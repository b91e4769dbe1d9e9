// Stored values as a target: the texels of a table, or the pixels of any image.
#include <math.h>

#include "core/fit/problem.h"
#include "core/table/channel_set.h"

// Along each side. A larger image is thinned evenly, and the figures say so.
enum {
    MOST_TRAINED = 256,
    MOST_MEASURED = 1024,
};

static const char *const COLOURS[MAX_OUTPUTS] = {"r", "g", "b", "a"};

// Gives one texel's inputs and values, and returns whether it is in the fit's domain.
typedef bool TexelReader(const Problem *problem, int x, int y, double *inputs, double *values);

// The index-th of `count` lines that are spread evenly over `size`, with both ends.
static int spread(int index, int count, int size)
{
    return count == size ? index : index * (size - 1) / (count - 1);
}

static bool take_texels(Problem *problem, const Image *size, TexelReader *read, int most,
                        Samples *samples)
{
    int columns = min_int(size->width, most);
    int rows = min_int(size->height, most);
    if (!samples_create(&problem->fit->graph, columns * rows, problem->scratch, samples,
                        problem->error)) {
        return false;
    }
    for (int i = 0; i < columns * rows; i++) {
        double inputs[MAX_INPUTS];
        double values[MAX_OUTPUTS];
        if (read(problem, spread(i % columns, columns, size->width),
                 spread(i / columns, rows, size->height), inputs, values)) {
            samples_add(samples, inputs, values, 1);
        }
    }
    return samples->count > 0 ||
           FAIL_INPUT(problem->error, "no texel is in the model's domain; use a larger table");
}

static bool sample_texels(Problem *problem, const Image *size, TexelReader *read)
{
    if (!take_texels(problem, size, read, MOST_TRAINED, &problem->training) ||
        !take_texels(problem, size, read, MOST_MEASURED, &problem->dense)) {
        return false;
    }
    int count = problem->dense.count;
    problem->fit->errors.measured_on =
        count == size->width * size->height
            ? arena_printf(problem->arena, problem->error, "all %d x %d texels", size->width,
                           size->height)
            : arena_printf(problem->arena, problem->error, "%d of the %d x %d texels", count,
                           size->width, size->height);
    return problem->fit->errors.measured_on != NULL;
}

int trained_texel_count(int width, int height)
{
    return min_int(width, MOST_TRAINED) * min_int(height, MOST_TRAINED);
}

// An output may be the one of a, b and e that the table only implies.
static bool read_table_texel(const Problem *problem, int x, int y, double *inputs, double *values)
{
    const Fit *fit = problem->fit;
    const Table *table = fit->target.texels;
    const Convention *convention = &table->layout.convention;
    ChannelSet stored = channel_set_of(convention->channels, convention->channel_count);
    double held[CHANNEL_COUNT] = {0};
    for (int i = 0; i < convention->channel_count; i++) {
        const Channel *channel = convention->channels[i];
        held[channel_id(channel)] =
            channel_plain_value(channel, (double)table_texel(table, x, y)[i]);
    }
    channel_values_imply(stored, held);
    for (int i = 0; i < fit->graph.output_count; i++) {
        values[i] = held[channel_id(fit->channels[i])];
        values[i] = fit->model->ceiling > 0 ? fmin(values[i], fit->model->ceiling) : values[i];
    }
    ShadingPoint point = layout_point(&table->layout, x, y);
    inputs[0] = point.n_dot_v;
    inputs[1] = point.roughness;
    return point.roughness >= fit->domain[1].low;
}

bool table_sample_texels(Problem *problem)
{
    const Layout *layout = &problem->fit->target.texels->layout;
    if (layout->depth > 1) {
        return FAIL_INPUT(problem->error,
                          "the table has %d slices, and a fit covers one; fit a "
                          "table with two axes",
                          layout->depth);
    }
    return sample_texels(problem, &(Image){layout->width, layout->height, 0, NULL},
                         read_table_texel);
}

// Returns -1 if the image has no such channel.
static int find_channel(const ImageTarget *target, const char *name)
{
    if (target->is_grey && names_match(name, "a")) {
        return target->pixels.channels == 2 ? 1 : -1;
    }
    for (int i = 0; i < (target->is_grey ? 3 : target->pixels.channels); i++) {
        if (names_match(name, COLOURS[i])) {
            return target->is_grey ? 0 : i;
        }
    }
    return -1;
}

static bool match_channels(Problem *problem, const OutputNames *offered)
{
    const ImageTarget *target = &problem->spec->target.image;
    const Graph *graph = &problem->fit->graph;
    const char *names[MAX_OUTPUTS];
    if (!problem_pair_outputs(problem, target->outputs, target->output_count, names)) {
        return false;
    }
    for (int i = 0; i < graph->output_count; i++) {
        int channel = find_channel(target, names[i]);
        bool is_only_one = graph->output_count == 1 && offered->count == 1 && !target->output_count;
        if (channel < 0 && !is_only_one) {
            return FAIL_INPUT(problem->error,
                              "%s has no channel \"%.80s\"; name each output after one of its %d "
                              "channels (r, g, b, a), or list them in the target's \"outputs\"",
                              target->file_name, names[i], target->pixels.channels);
        }
        problem->image_channels[i] = max_int(channel, 0);
    }
    return true;
}

static bool read_pixel(const Problem *problem, int x, int y, double *inputs, double *values)
{
    const Image *image = &problem->fit->target.image.pixels;
    for (int i = 0; i < problem->fit->graph.output_count; i++) {
        values[i] = (double)image_pixel(image, x, y)[problem->image_channels[i]];
    }
    inputs[0] = (x + 0.5) / image->width;
    inputs[1] = (y + 0.5) / image->height;
    return true;
}

bool image_setup(Problem *problem)
{
    const ImageTarget *target = &problem->spec->target.image;
    const Image *image = &target->pixels;
    OutputNames outputs = {.count = target->output_count ? target->output_count : image->channels};
    for (int i = 0; i < outputs.count && i < MAX_OUTPUTS; i++) {
        outputs.names[i] =
            target->output_count ? target->outputs[i] : COLOURS[target->is_grey && i > 0 ? 3 : i];
    }
    problem->fit->domain[0] = problem->fit->domain[1] = (Interval){0, 1};
    problem->training_count = trained_texel_count(image->width, image->height);
    InputNames inputs = {{"u", "v"}, image->height > 1 ? 2 : 1};
    if (!problem_parse_model(problem, &inputs, &outputs) || !match_channels(problem, &outputs)) {
        return false;
    }
    return problem_describe(problem, "the pixels of %s as they are stored%s", target->file_name,
                            inputs.count == 2 ? ", with v = 0 at its first row" : "");
}

bool image_sample(Problem *problem)
{
    return sample_texels(problem, &problem->spec->target.image.pixels, read_pixel);
}
