#include "core/fit/samples.h"

#include <math.h>

#include "support/base/portable_math.h"

enum {
    MOST_EXAMINED = 40000 // Thinning looks at about this many samples at most, to bound its time.
};

bool samples_create(const Graph *graph, int capacity, Arena *arena, Samples *samples, Error *error)
{
    size_t count = (size_t)capacity;
    size_t width = 1 + (size_t)graph->input_count + (size_t)graph->output_count;
    double *numbers = arena_alloc(arena, count * width, sizeof(double), error);
    if (!numbers) {
        return false;
    }
    *samples = (Samples){.input_count = graph->input_count,
                         .output_count = graph->output_count,
                         .weights = numbers,
                         .inputs = numbers + count,
                         .values = numbers + count * (1 + (size_t)graph->input_count)};
    return true;
}

bool samples_create_like(const Samples *other, int capacity, Arena *arena, Samples *samples,
                         Error *error)
{
    Graph shape = {.input_count = other->input_count, .output_count = other->output_count};
    bool created = samples_create(&shape, capacity, arena, samples, error);
    samples->is_relative = other->is_relative;
    return created;
}

void samples_add(Samples *samples, const double *inputs, const double *values, double weight)
{
    for (int i = 0; i < samples->input_count; i++) {
        samples->inputs[samples->count * samples->input_count + i] = inputs[i];
    }
    for (int i = 0; i < samples->output_count; i++) {
        samples->values[samples->count * samples->output_count + i] = values[i];
    }
    samples->weights[samples->count++] = weight;
}

void samples_take(Samples *samples, const Samples *from, int point)
{
    samples_add(samples, samples_inputs(from, point), samples_values(from, point),
                from->weights[point]);
}

void samples_take_all(Samples *samples, const Samples *from)
{
    for (int i = 0; i < from->count; i++) {
        samples_take(samples, from, i);
    }
}

double samples_magnitude(const Samples *samples)
{
    int count = samples->count * samples->output_count;
    double sum = 0;
    for (int i = 0; i < count; i++) {
        sum += square(samples->values[i] * samples_error_scale(samples, samples->values[i]));
    }
    return sqrt(sum / count);
}

// A Voronoi cell: the samples that are nearer to its centre than to any other.
typedef struct {
    double centre[2]; // In the unit square.
    int nearest;      // The sample that stands for the cell,
    double distance;  // and its squared distance from the centre.
    double weight;
} Cell;

// Chebyshev's points along one input, and a golden-ratio lattice spaced likewise along two.
static void place_cells(Cell *cells, int count, int input_count)
{
    for (int i = 0; i < count; i++) {
        double golden = (i + 0.5) * (sqrt(5) - 1) / 2;
        double even[2] = {input_count == 1 ? i / (count - 1.0) : (i + 0.5) / count,
                          golden - floor(golden)};
        for (int j = 0; j < min_int(input_count, 2); j++) {
            cells[i].centre[j] = (1 - portable_cos(PI * even[j])) / 2;
        }
        cells[i].distance = HUGE_VAL;
    }
}

static void add_to_nearest_cell(Cell *cells, int count, const double *place, int point,
                                double weight)
{
    Cell *cell = cells;
    double least = HUGE_VAL;
    for (int i = 0; i < count; i++) {
        double distance =
            square(cells[i].centre[0] - place[0]) + square(cells[i].centre[1] - place[1]);
        if (distance < least) {
            least = distance;
            cell = &cells[i];
        }
    }
    cell->weight += weight;
    if (least < cell->distance) {
        cell->distance = least;
        cell->nearest = point;
    }
}

bool samples_thin(const Samples *all, const Interval *domain, int count, Arena *arena,
                  Samples *thinned, Error *error)
{
    Cell *cells = arena_alloc(arena, (size_t)count, sizeof *cells, error);
    if (!cells || !samples_create_like(all, count, arena, thinned, error)) {
        return false;
    }
    if (all->count <= count) {
        samples_take_all(thinned, all);
        return true;
    }
    place_cells(cells, count, all->input_count);
    int stride = (all->count / MOST_EXAMINED) | 1; // Odd, so as not to keep to a grid's columns.
    for (int point = 0; point < all->count; point += stride) {
        double place[2] = {0};
        for (int j = 0; j < all->input_count; j++) {
            double width = domain[j].high - domain[j].low;
            place[j] = width > 0 ? (samples_inputs(all, point)[j] - domain[j].low) / width : 0;
        }
        add_to_nearest_cell(cells, count, place, point, all->weights[point]);
    }
    for (int i = 0; i < count; i++) {
        if (cells[i].weight > 0) {
            samples_take(thinned, all, cells[i].nearest);
            thinned->weights[thinned->count - 1] = cells[i].weight;
        }
    }
    return true;
}
