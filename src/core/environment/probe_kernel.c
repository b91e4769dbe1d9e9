#include "core/environment/lobe_weight.h"
#include "core/environment/probe_sheet.h"

// Float directions resolve no smaller cells.
#define MIN_SHEET_RADIUS 4e-6f

// In a fixed order, whatever the count of lanes.
static double sum_of_row(const float row[GRID_SIDE])
{
    float sum = 0;
    for (int i = 0; i < GRID_SIDE; i += 4) {
        sum += (row[i] + row[i + 1]) + (row[i + 2] + row[i + 3]);
    }
    return (double)sum;
}

// The rest of `at` repeats the last centre that is within the chart.
static GridAxis cell_centres(double start, double cell_size, int end)
{
    GridAxis axis = {.count = (int)clamp((end - start) / cell_size, 1, GRID_SIDE)};
    for (int i = 0; i < GRID_SIDE; i++) {
        axis.at[i] = start + (min_int(i, axis.count - 1) + 0.5) * cell_size;
    }
    return axis;
}

static Vec3 cell_direction(const Sheet *sheet, int column, int row)
{
    int cell = row * GRID_SIDE + column;
    return (Vec3){sheet->x[cell], sheet->y[cell], sheet->z[cell]};
}

static void summarise_sheet(Sheet *sheet)
{
    const int last = GRID_SIDE - 1;
    sheet->bounds = (Cap){cell_direction(sheet, GRID_SIDE / 2, GRID_SIDE / 2), 0};
    for (int corner = 0; corner < 4; corner++) {
        float distance = vec3_distance(sheet->bounds.centre,
                                       cell_direction(sheet, corner % 2 * last, corner / 2 * last));
        sheet->bounds.radius = distance > sheet->bounds.radius ? distance : sheet->bounds.radius;
    }
    // Half a cell more, and more still for a sheet that the chart's edge cuts short.
    sheet->bounds.radius *= 1.1f;
    float luminance[GRID_SIDE] = {0};
    float weight[GRID_SIDE] = {0};
    for (int cell = 0; cell < SHEET_CELLS; cell += LANES) {
        int lane = cell % GRID_SIDE;
        v_store(&luminance[lane], v_load(&luminance[lane]) + v_load(&sheet->luminance[cell]));
        v_store(&weight[lane], v_load(&weight[lane]) + v_load(&sheet->weight[cell]));
    }
    sheet->total = (ProbeSum){sum_of_row(luminance), sum_of_row(weight)};
}

void KERNEL(fill_sheet)(const Reconstruction *reconstruction, SheetPlace place, Sheet *sheet)
{
    const Source *source = reconstruction->source;
    GridAxis across = cell_centres(place.x, place.cell_size, source->width);
    GridAxis down = cell_centres(place.y, place.cell_size, source->height);
    GridRadiance radiance;
    if (across.count < GRID_SIDE || down.count < GRID_SIDE) {
        memset(&radiance, 0, sizeof radiance);
    }
    reconstruction_sample(reconstruction, place.chart, &across, &down, &radiance);
    const float *rgb = (const float *)&radiance;
    float gain = source->gain;
    for (ptrdiff_t cell = 0; cell < SHEET_CELLS; cell++) {
        const float *own = &rgb[cell * LIGHT_CHANNELS];
        sheet->luminance[cell] =
            own[0] * (0.2126f * gain) + own[1] * (0.7152f * gain) + own[2] * (0.0722f * gain);
        sheet->weight[cell] = own[WEIGHT] * gain;
    }
    float columns[3][GRID_SIDE];
    for (int i = 0; i < GRID_SIDE; i++) {
        Vec3 column = source_column(source, place.chart, across.at[i]);
        columns[0][i] = column.x;
        columns[1][i] = column.y;
        columns[2][i] = column.z;
    }
    float area = source->pixel_area * (float)square(place.cell_size);
    for (int j = 0; j < GRID_SIDE; j++) {
        RowTerm row = source_row(source, place.chart, down.at[j]);
        for (int lane = 0; lane < GRID_SIDE; lane += LANES) {
            int cell = j * GRID_SIDE + lane;
            vfloat x = v_load(&columns[0][lane]) * row.scale + row.offset.x;
            vfloat y = v_load(&columns[1][lane]) * row.scale + row.offset.y;
            vfloat z = v_load(&columns[2][lane]) * row.scale + row.offset.z;
            vfloat inverse = 1.0f / v_sqrt(squared_length(x, y, z));
            vfloat solid_angle = (area * row.scale) * inverse * (inverse * inverse);
            v_store(&sheet->x[cell], x * inverse);
            v_store(&sheet->y[cell], y * inverse);
            v_store(&sheet->z[cell], z * inverse);
            v_store(&sheet->luminance[cell], v_load(&sheet->luminance[cell]) * solid_angle);
            v_store(&sheet->weight[cell], v_load(&sheet->weight[cell]) * solid_angle);
        }
    }
    summarise_sheet(sheet);
}

static inline void add_cells(LobeShape lobe, bool is_ring, Vec3 n, const Sheet *sheet,
                             ProbeSum *sum)
{
    // In two loops, as a processor overlaps short chains of operations better than one long one.
    float d2[SHEET_CELLS];
    for (int cell = 0; cell < SHEET_CELLS; cell += LANES) {
        v_store(&d2[cell],
                squared_length(v_load(&sheet->x[cell]) - n.x, v_load(&sheet->y[cell]) - n.y,
                               v_load(&sheet->z[cell]) - n.z));
    }
    float luminances[GRID_SIDE];
    float weights[GRID_SIDE];
    for (int lane = 0; lane < GRID_SIDE; lane += LANES) {
        vfloat luminance = v_splat(0.0f);
        vfloat weight = v_splat(0.0f);
        for (int cell = lane; cell < SHEET_CELLS; cell += GRID_SIDE) {
            vfloat k = lobe_weight(lobe, is_ring, v_load(&d2[cell]));
            luminance += k * v_load(&sheet->luminance[cell]);
            weight += k * v_load(&sheet->weight[cell]);
        }
        v_store(&luminances[lane], luminance);
        v_store(&weights[lane], weight);
    }
    sum->luminance += sum_of_row(luminances);
    sum->weight += sum_of_row(weights);
}

unsigned KERNEL(add_sheet)(const ProbeSet *probes, unsigned wanted, const Sheet *sheet,
                           ProbeSum sums[PROBES_OF_MAP])
{
    // The midpoint rule is off by K'' cell^2 / 24 along each side. A kink costs as much as its jump
    // times cell / 8, in the cells that it crosses; at worst, those hold all the light.
    Cap cap = sheet->bounds;
    float cell = cap.radius * (1.3f / GRID_SIDE);
    float errors[PROBES_OF_MAP];
    float heights[PROBES_OF_MAP];
    for (int lane = 0; lane < PROBES_OF_MAP; lane += LANES) {
        vfloat x = v_load(&probes->x[lane]) - cap.centre.x;
        vfloat y = v_load(&probes->y[lane]) - cap.centre.y;
        vfloat z = v_load(&probes->z[lane]) - cap.centre.z;
        vfloat d2 = squared_length(x, y, z);
        vfloat cosine = 1.0f - 0.5f * d2;
        Derivatives k = lobe_derivatives(probes->lobe, d2, v_abs(cosine), v_splat(cap.radius));
        vfloat energy =
            v_max(v_load(&probes->inverse_luminance[lane]) * (float)sheet->total.luminance,
                  v_splat((float)sheet->total.weight));
        vfloat error = k.second * (cell * cell) + k.kink * (0.25f / GRID_SIDE);
        v_store(&errors[lane], energy * probes->inverse_tolerance * error);
        v_store(&heights[lane], cosine + cap.radius);
    }
    unsigned left_out = 0;
    for (int i = 0; i < PROBES_OF_MAP; i++) {
        Vec3 n = {probes->x[i], probes->y[i], probes->z[i]};
        if (!(wanted >> i & 1) || heights[i] < 0) {
            continue;
        }
        if (errors[i] > 1 && cap.radius > MIN_SHEET_RADIUS) {
            left_out |= 1U << i;
        } else if (probes->lobe.is_ring) {
            add_cells(probes->lobe, true, n, sheet, &sums[i]);
        } else {
            add_cells(probes->lobe, false, n, sheet, &sums[i]);
        }
    }
    return left_out;
}
