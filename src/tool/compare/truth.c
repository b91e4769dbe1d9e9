#include "tool/compare/truth.h"

#include <math.h>

#include "support/base/portable_math.h"

enum {
    MAX_LATTICE_POINTS = LATTICE_SIDE * LATTICE_SIDE
};

_Static_assert(MAX_LATTICE_POINTS / SPARSE_LATTICE_SIDE / SPARSE_LATTICE_SIDE >=
                   SPARSE_LATTICE_SIDE,
               "a lattice of three axes fits");

typedef struct {
    int count;
    int texels[LATTICE_SIDE]; // Rising.
} LatticeAxis;

typedef struct {
    Table *table;
    const Integral *integral;
    LatticeAxis axes[MAX_AXES];
    double corrections[MAX_LATTICE_POINTS][MAX_CHANNELS]; // In units of correction_unit.
} Lattice;

// Corrections are relative above 1. Sheen is huge at one edge, and an absolute correction from
// there would swamp the values near it.
static double correction_unit(float value)
{
    return fmax((double)value, 1);
}

// A smoothstep crowds the texels toward both ends, where the integrals are steepest.
static LatticeAxis lattice_axis(int texel_count, int most)
{
    LatticeAxis axis = {0};
    for (int i = 0; i < min_int(texel_count, most); i++) {
        double t = (double)i / max_int(most - 1, 1);
        int texel = texel_count <= most ? i : (int)(t * t * (3 - 2 * t) * (texel_count - 1) + 0.5);
        if (i == 0 || texel > axis.texels[axis.count - 1]) {
            axis.texels[axis.count++] = texel;
        }
    }
    return axis;
}

// Returns the number of points.
static int place_lattice(Lattice *lattice)
{
    const Layout *layout = &lattice->table->layout;
    bool varies[MAX_AXES];
    for (int side = 0; side < MAX_AXES; side++) {
        const Axis *axis = layout_axis(layout, side).axis;
        varies[side] = axis && lattice->integral->inputs[axis->input];
    }
    int most = varies[0] && varies[1] && varies[2] ? SPARSE_LATTICE_SIDE : LATTICE_SIDE;
    int count = 1;
    for (int side = 0; side < MAX_AXES; side++) {
        lattice->axes[side] =
            lattice_axis(layout_axis(layout, side).texel_count, varies[side] ? most : 1);
        count *= lattice->axes[side].count;
    }
    return count;
}

static void check_point(void *context, int point, int thread)
{
    (void)thread;
    Lattice *lattice = context;
    const LatticeAxis *axes = lattice->axes;
    const Layout *layout = &lattice->table->layout;
    int line = point / axes[0].count;
    int column = axes[0].texels[point % axes[0].count];
    int row = axes[2].texels[line / axes[1].count] * layout->height +
              axes[1].texels[line % axes[1].count];

    Convention own = layout->convention; // Without the other integrals' channels.
    for (int slot = 0; slot < own.channel_count; slot++) {
        if (own.channels[slot]->integral != lattice->integral) {
            own.channels[slot] = channel_get(CHANNEL_ZERO);
        }
    }
    double checked[MAX_CHANNELS];
    convention_reference(&own, layout_point(layout, column, row), checked);
    const float *computed = table_texel(lattice->table, column, row);
    for (int slot = 0; slot < own.channel_count; slot++) {
        double difference = checked[slot] - (double)computed[slot];
        lattice->corrections[point][slot] =
            own.channels[slot]->integral ? difference / correction_unit(computed[slot]) : 0;
    }
}

typedef struct {
    int index[2];
    double weight[2];
} Neighbours;

static Neighbours neighbours(const LatticeAxis *axis, int texel)
{
    int high = 0;
    while (high < axis->count - 1 && axis->texels[high] < texel) {
        high++;
    }
    int low = max_int(high - 1, 0);
    int gap = axis->texels[high] - axis->texels[low];
    double blend = gap > 0 ? (double)(texel - axis->texels[low]) / gap : 0;
    return (Neighbours){{low, high}, {1 - blend, blend}};
}

static void correct_row(void *context, int row, int thread)
{
    (void)thread;
    const Lattice *lattice = context;
    const LatticeAxis *axes = lattice->axes;
    const Layout *layout = &lattice->table->layout;
    int slots = layout->convention.channel_count;

    Neighbours y = neighbours(&axes[1], row % layout->height);
    Neighbours z = neighbours(&axes[2], row / layout->height);
    double along_row[LATTICE_SIDE][MAX_CHANNELS] = {{0}};
    for (int corner = 0; corner < 4; corner++) {
        int first = (z.index[corner / 2] * axes[1].count + y.index[corner % 2]) * axes[0].count;
        double weight = z.weight[corner / 2] * y.weight[corner % 2];
        for (int i = 0; i < axes[0].count; i++) {
            for (int slot = 0; slot < slots; slot++) {
                along_row[i][slot] += weight * lattice->corrections[first + i][slot];
            }
        }
    }
    float *value = &lattice->table->values[(size_t)row * (size_t)layout->width * (size_t)slots];
    for (int column = 0; column < layout->width; column++) {
        Neighbours x = neighbours(&axes[0], column);
        for (int slot = 0; slot < slots; slot++, value++) {
            double correction =
                mix(along_row[x.index[0]][slot], along_row[x.index[1]][slot], x.weight[1]);
            *value = (float)((double)*value + correction * correction_unit(*value));
        }
    }
}

bool truth_tabulate(const Layout *layout, const Compute *compute, Arena *arena, Table *truth,
                    Error *error)
{
    Layout exact = *layout;
    exact.convention.texel_values = TEXELS_EXACT;
    Method method = method_exact();
    if (!table_integrate(&exact, &method, compute, arena, truth, error)) {
        return false;
    }
    const Integral *integrals[MAX_CHANNELS];
    int count = convention_integrals(&exact.convention, integrals);
    for (int i = 0; i < count; i++) {
        Lattice lattice = {.table = truth, .integral = integrals[i]};
        parallel_for(compute, "checking", place_lattice(&lattice), check_point, &lattice);
        parallel_for(compute, NULL, layout_row_count(layout), correct_row, &lattice);
    }
    return true;
}
