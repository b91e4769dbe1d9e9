// Over a small region, a smooth kernel K is close to the polynomial through its values at a grid of
// points p_j: K(x) ~ sum_j K(p_j) basis_j(x), with Lagrange's basis. So for the radiance L
//
//   integral of L(x) K(x)  ~  sum_j K(p_j) [ integral of L(x) basis_j(x) ],
//
// and lights at p_j with the energies in brackets stand in for the region, whatever the kernel.
// Those energies can be negative. A parent's lights follow exactly from its children's, since its
// basis is a polynomial over each child too. This is the far-field half of Fong and Darve's
// black-box multipole method (2009).
//
// The p_j are Gauss points. With them, evenly spread light is summed to twice the order, so nearly
// all the error comes from light that is not: a sun, a window, an edge.
#include "core/environment/lagrange.h"
#include "core/environment/tree.h"
#include "support/compute/vector.h"

// The share of a child's unevenness that its parent inherits, for detail that is too fine to show
// in the parent's own lights.
#define INHERITED_SHARE 0.1f

#define COARSE_KNOT 0.57735027f // Of two-point Gauss quadrature.

enum {
    LINE_FLOATS = KNOT_COUNT * LIGHT_CHANNELS
};

// A grid of 4 x 4 energies, as lines of four.
typedef struct {
    float at[KNOT_COUNT][LINE_FLOATS];
} Energies;

// The share of each of some inputs that goes to each of four outputs.
typedef struct {
    float at[KNOT_COUNT][GRID_SIDE];
} Shares;

// From the knots of the first and the second half of an interval to those of the whole.
#define FROM_HALF(own, other, centre)                                                              \
    {                                                                                              \
        LAGRANGE(own, other, (centre)-OUTER_KNOT / 2),                                             \
            LAGRANGE(own, other, (centre)-INNER_KNOT / 2),                                         \
            LAGRANGE(own, other, (centre) + INNER_KNOT / 2),                                       \
            LAGRANGE(own, other, (centre) + OUTER_KNOT / 2)                                        \
    }
static const Shares FROM_HALVES[2] = {{{FOR_EACH_KNOT(FROM_HALF, -0.5f)}},
                                      {{FOR_EACH_KNOT(FROM_HALF, 0.5f)}}};

// From four knots to the two coarse ones, and to what those miss: Legendre's P2 and P3.
#define AT_KNOTS(F)                                                                                \
    {                                                                                              \
        F(-OUTER_KNOT), F(-INNER_KNOT), F(INNER_KNOT), F(OUTER_KNOT)                               \
    }
#define FIRST_COARSE(x) (0.5f - (x) / (2 * COARSE_KNOT))
#define SECOND_COARSE(x) (0.5f + (x) / (2 * COARSE_KNOT))
#define LEGENDRE_2(x) (1.5f * (x) * (x)-0.5f)
#define LEGENDRE_3(x) ((2.5f * (x) * (x)-1.5f) * (x))
static const Shares TO_COARSE = {
    {AT_KNOTS(FIRST_COARSE), AT_KNOTS(SECOND_COARSE), AT_KNOTS(LEGENDRE_2), AT_KNOTS(LEGENDRE_3)}};

// Shares out `count` lines, which lie `stride` floats apart.
static inline void add_lines(Energies *sums, const Shares *shares, const float *lines,
                             ptrdiff_t stride, int count)
{
    for (int lane = 0; lane < LINE_FLOATS; lane += LANES) {
        vfloat sum[KNOT_COUNT];
        for (int k = 0; k < KNOT_COUNT; k++) {
            sum[k] = v_load(&sums->at[k][lane]);
        }
        for (int i = 0; i < count; i++) {
            vfloat line = v_load(&lines[i * stride + lane]);
            for (int k = 0; k < KNOT_COUNT; k++) {
                sum[k] += line * shares->at[k][i];
            }
        }
        for (int k = 0; k < KNOT_COUNT; k++) {
            v_store(&sums->at[k][lane], sum[k]);
        }
    }
}

static inline float *energy_at(Energies *grid, int line, int place)
{
    return &grid->at[line][(ptrdiff_t)place * LIGHT_CHANNELS];
}

static inline void transpose(Energies *from, Energies *to)
{
    for (int i = 0; i < FINE_COUNT; i++) {
        memcpy(energy_at(to, i % KNOT_COUNT, i / KNOT_COUNT),
               energy_at(from, i / KNOT_COUNT, i % KNOT_COUNT), sizeof(float[LIGHT_CHANNELS]));
    }
}

// Points along one axis at which to sample the radiance, and each one's share for each knot.
typedef struct {
    GridAxis points;
    Shares shares;
} Quadrature;

// A flat cell has one point. A bilinear one has two, at its own Gauss points. Either way the shares
// make the integral of radiance times basis exact. `first` counts points from the chart's edge.
static void lay_out_points(const Reconstruction *reconstruction, double start, double length,
                           int first, Quadrature *rule)
{
    int cells = reconstruction_cells(reconstruction); // In a pixel; also the points in a cell.
    int end = (int)ceil((start + length) * cells) * cells;
    rule->points.count = min_int(end - first, GRID_SIDE);
    double cell_size = 1.0 / cells;
    double to_unit = 2 / length;
    float centres[GRID_SIDE] = {0};
    float radii[GRID_SIDE] = {0};
    float sides[GRID_SIDE] = {0};
    for (int i = 0; i < rule->points.count; i++) {
        int cell = (first + i) >> (cells - 1);
        double low = clamp(cell * cell_size, start, start + length);
        double radius = 0.5 * (clamp((cell + 1) * cell_size, start, start + length) - low);
        sides[i] = cells == 1 ? 0 : i % 2 ? COARSE_KNOT : -COARSE_KNOT;
        rule->points.at[i] = low + radius * (1 + (double)sides[i]);
        centres[i] = (float)((low + radius - start) * to_unit - 1);
        radii[i] = (float)(radius * to_unit);
    }
    for (int lane = 0; lane < rule->points.count; lane += LANES) {
        // The powers of x over the cell, reduced to their mean and their linear part.
        vfloat m = v_load(&centres[lane]);
        vfloat r = v_load(&radii[lane]);
        vfloat offset = v_load(&sides[lane]) * r;
        vfloat x = m + offset;
        vfloat x2 = m * (x + offset) + (1.0f / 3) * (r * r);
        vfloat x3 = m * m * (m + 3.0f * offset) + (r * r) * (m + 0.6f * offset);
        const vfloat basis[] = {FOR_EACH_KNOT(LAGRANGE_OF_POWERS, x, x2, x3)};
        for (int k = 0; k < KNOT_COUNT; k++) {
            v_store(&rule->shares.at[k][lane], basis[k] * r * (float)(length * cell_size));
        }
    }
}

static int first_point(const Reconstruction *reconstruction, double start)
{
    int cells = reconstruction_cells(reconstruction);
    return (int)(start * cells) * cells;
}

// Adds to `columns`, whose lines are the columns of knots.
static void integrate_grid(const Reconstruction *reconstruction, int chart,
                           const Quadrature *across, const Quadrature *down, Energies *columns)
{
    GridRadiance radiance;
    int width = across->points.count;
    for (int y = 0; width % KNOT_COUNT && y < down->points.count; y++) {
        memset(radiance.at[y][width - width % KNOT_COUNT], 0, sizeof(float[LINE_FLOATS]));
    }
    reconstruction_sample(reconstruction, chart, &across->points, &down->points, &radiance);
    Energies turned[GRID_SIDE / KNOT_COUNT];
    for (int x = 0; x < width; x += KNOT_COUNT) {
        Energies rows = {0};
        add_lines(&rows, &down->shares, radiance.at[0][x], (ptrdiff_t)GRID_SIDE * LIGHT_CHANNELS,
                  down->points.count);
        transpose(&rows, &turned[x / KNOT_COUNT]);
    }
    add_lines(columns, &across->shares, (const float *)turned, LINE_FLOATS, width);
}

// In the plane of the chart: the solid angle is left to the caller, as a part of the kernel.
static void integrate_region(const Reconstruction *reconstruction, const Region *region,
                             Energies *columns)
{
    int cells = reconstruction_cells(reconstruction);
    Quadrature across;
    Quadrature down;
    for (int y = first_point(reconstruction, region->y);
         y < ceil((region->y + region->height) * cells) * cells; y += GRID_SIDE) {
        lay_out_points(reconstruction, region->y, region->height, y, &down);
        for (int k = 0; k < KNOT_COUNT; k++) {
            for (int lane = 0; lane < down.points.count; lane += LANES) {
                v_store(&down.shares.at[k][lane],
                        v_load(&down.shares.at[k][lane]) * reconstruction->source->gain);
            }
        }
        for (int x = first_point(reconstruction, region->x);
             x < ceil((region->x + region->width) * cells) * cells; x += GRID_SIDE) {
            lay_out_points(reconstruction, region->x, region->width, x, &across);
            integrate_grid(reconstruction, region->chart, &across, &down, columns);
        }
    }
}

// A square grid of lights, column by column.
static inline void place_lights(const Source *source, const Region *region, const float *knots,
                                int side, Light *lights, float *densities)
{
    RowTerm rows[KNOT_COUNT];
    for (int k = 0; k < side; k++) {
        rows[k] = source_row(source, region->chart,
                             region->y + region->height * 0.5 * (1 + (double)knots[k]));
    }
    for (int j = 0; j < side; j++) {
        Vec3 column = source_column(source, region->chart,
                                    region->x + region->width * 0.5 * (1 + (double)knots[j]));
        for (int k = 0; k < side; k++) {
            SourcePoint point = source_point(source, column, rows[k]);
            lights[j * side + k].direction = point.direction;
            densities[j * side + k] = point.density;
        }
    }
}

static void place_node(const Source *source, TreeNode *node, float densities[FINE_COUNT])
{
    place_lights(source, &node->region, (const float[]){-COARSE_KNOT, COARSE_KNOT}, 2, node->coarse,
                 densities);
    place_lights(source, &node->region, GAUSS_KNOTS, KNOT_COUNT, node->fine, densities);
    Vec3 sum = {0};
    for (int i = 0; i < COARSE_COUNT; i++) {
        sum = vec3_add(sum, node->coarse[i].direction);
    }
    node->bounds.centre = vec3_normalize(sum);
    const int corners[] = {0, KNOT_COUNT - 1, FINE_COUNT - 1, FINE_COUNT - KNOT_COUNT};
    float farthest = 0;
    float longest = 0;
    for (int i = 0; i < 4; i++) {
        Vec3 corner = node->fine[corners[i]].direction;
        Vec3 spoke = vec3_subtract(corner, node->bounds.centre);
        Vec3 side = vec3_subtract(corner, node->fine[corners[(i + 1) % 4]].direction);
        farthest = vec3_dot(spoke, spoke) > farthest ? vec3_dot(spoke, spoke) : farthest;
        longest = vec3_dot(side, side) > longest ? vec3_dot(side, side) : longest;
    }
    node->bounds.radius = sqrtf(farthest) * (1 / OUTER_KNOT);
    node->size2 = longest * (0.5f / (OUTER_KNOT * OUTER_KNOT));
}

static void store_energies(TreeNode *node, Energies *columns)
{
    Energies halfway = {0};
    Energies turned;
    Energies parts = {0}; // By row: the coarse lights are its top left quarter.
    add_lines(&halfway, &TO_COARSE, (const float *)columns, LINE_FLOATS, KNOT_COUNT);
    transpose(&halfway, &turned);
    add_lines(&parts, &TO_COARSE, (const float *)&turned, LINE_FLOATS, KNOT_COUNT);
    for (int i = 0; i < FINE_COUNT; i++) {
        memcpy(node->fine[i].energy, energy_at(columns, i / KNOT_COUNT, i % KNOT_COUNT),
               sizeof node->energy);
    }
    for (int i = 0; i < COARSE_COUNT; i++) {
        memcpy(node->coarse[i].energy, energy_at(&parts, i % 2, i / 2), sizeof node->energy);
    }
    for (int c = 0; c < LIGHT_CHANNELS; c++) {
        float energy = 0;
        float rest = 0;
        for (int i = 0; i < FINE_COUNT; i++) {
            float part = energy_at(&parts, i / KNOT_COUNT, i % KNOT_COUNT)[c];
            bool is_coarse = i / KNOT_COUNT < 2 && i % KNOT_COUNT < 2;
            *(is_coarse ? &energy : &rest) += is_coarse ? part : fabsf(part);
        }
        node->energy[c] = energy;
        node->unevenness[c] = rest;
    }
}

static void fill_leaf(const Reconstruction *reconstruction, TreeNode *node, Energies *columns)
{
    float densities[FINE_COUNT];
    place_node(reconstruction->source, node, densities);
    *columns = (Energies){0};
    integrate_region(reconstruction, &node->region, columns);
    for (int i = 0; i < FINE_COUNT; i++) {
        for (int c = 0; c < LIGHT_CHANNELS; c++) {
            energy_at(columns, i / KNOT_COUNT, i % KNOT_COUNT)[c] *= densities[i];
        }
    }
    store_energies(node, columns);
    node->children = NULL;
}

// Halves the side that is longer on the sphere. Returns whether that is the width.
static bool halve_region(const Source *source, Region region, TreeNode halves[2])
{
    double scale = (double)source_row(source, region.chart, region.y + region.height / 2).scale;
    bool wide = region.width * scale >= region.height;
    *(wide ? &region.width : &region.height) /= 2;
    halves[0].region = region;
    region.x += wide ? region.width : 0;
    region.y += wide ? 0 : region.height;
    halves[1].region = region;
    return wide;
}

static void fill_node(const Reconstruction *reconstruction, TreeNode *node, int depth,
                      TreeNode *descendants, Energies *columns)
{
    if (depth == 0) {
        fill_leaf(reconstruction, node, columns);
        return;
    }
    bool wide = halve_region(reconstruction->source, node->region, descendants);
    Energies sums = {0};
    for (int i = 0; i < 2; i++) {
        Energies child;
        Energies rows;
        fill_node(reconstruction, &descendants[i], depth - 1,
                  &descendants[2 + i * ((1 << depth) - 2)], &child);
        if (!wide) {
            transpose(&child, &rows);
        }
        add_lines(&sums, &FROM_HALVES[i], (const float *)(wide ? &child : &rows), LINE_FLOATS,
                  KNOT_COUNT);
    }
    if (wide) {
        *columns = sums;
    } else {
        transpose(&sums, columns);
    }
    float densities[FINE_COUNT];
    place_node(reconstruction->source, node, densities);
    store_energies(node, columns);
    for (int c = 0; c < LIGHT_CHANNELS; c++) {
        node->unevenness[c] +=
            INHERITED_SHARE * (descendants[0].unevenness[c] + descendants[1].unevenness[c]);
    }
    node->children = descendants;
}

void KERNEL(fill_subtree)(const Reconstruction *reconstruction, TreeNode *node, int depth,
                          TreeNode *descendants)
{
    Energies columns;
    fill_node(reconstruction, node, depth, descendants, &columns);
}

void KERNEL(split_leaf)(const Reconstruction *reconstruction, const TreeNode *leaf,
                        TreeNode halves[2])
{
    halve_region(reconstruction->source, leaf->region, halves);
    for (int i = 0; i < 2; i++) {
        Energies columns;
        fill_leaf(reconstruction, &halves[i], &columns);
    }
}
