// A seam is compared with the line one pixel inside it, so that a busy picture is not taken for a
// broken one. Each line is averaged in short stretches, which hides noise.
#include "core/environment/seams.h"

#include "core/environment/cube.h"

enum {
    STRETCHES = 32,
    STRETCH_SAMPLES = 8,
    SMALLEST_SIZE = 8, // Below it, the steps between neighbours are as large as any.
    MERIDIANS = 16,
};

// A seam is open if its step is this many times that beside it, and this much more.
#define OPEN_RATIO 2.5
#define OPEN_MARGIN 0.015
#define DARK_SHARE 0.05 // Of a line's mean. Compression noise is large next to darker values.

// The mean colour of each stretch.
typedef struct {
    float colors[STRETCHES][3];
} Line;

static double usable(float value)
{
    return value > 0 ? fmin((double)value, 1e30) : 0;
}

double color_difference(const float a[3], const float b[3], double dark)
{
    double difference = 0;
    double sum = 6 * dark;
    for (int c = 0; c < 3; c++) {
        difference += fabs(usable(a[c]) - usable(b[c]));
        sum += usable(a[c]) + usable(b[c]);
    }
    return sum > 0 ? difference / sum : 0;
}

// Where sample i of a line of this length lies.
static int sample_position(int i, int length)
{
    return (2 * i + 1) * length / (2 * STRETCHES * STRETCH_SAMPLES);
}

static void add_sample(Line *line, int i, const float rgb[3])
{
    for (int c = 0; c < 3; c++) {
        line->colors[i / STRETCH_SAMPLES][c] += (float)(usable(rgb[c]) / STRETCH_SAMPLES);
    }
}

static double step_between(const Line *a, const Line *b)
{
    // The mean of square roots, since a sun would make all else dark.
    double root = 0;
    for (int i = 0; i < STRETCHES; i++) {
        root += sqrt(rgb_luminance(a->colors[i]) + rgb_luminance(b->colors[i])) / STRETCHES;
    }
    double step = 0;
    for (int i = 0; i < STRETCHES; i++) {
        step += color_difference(a->colors[i], b->colors[i], DARK_SHARE * root * root / 2);
    }
    return step / STRETCHES;
}

static bool is_open(double step, double step_beside)
{
    return step > OPEN_RATIO * step_beside + OPEN_MARGIN;
}

static const float *net_pixel(const CubeNet *net, Texel texel)
{
    const Placement *placement = &net->faces[texel.face];
    FaceCell cell = placement->cell;
    int x = cell.flip_x ? net->size - 1 - texel.x : texel.x;
    int y = cell.flip_y ? net->size - 1 - texel.y : texel.y;
    return image_pixel(net->picture, cell.column * net->size + (placement->is_transposed ? y : x),
                       cell.row * net->size + (placement->is_transposed ? x : y));
}

// The sides are left, right, top and bottom. Depth 0 is the edge, and -1 is outside.
static Texel along_side(int size, int face, int side, int position, int depth)
{
    int across = side % 2 ? size - 1 - depth : depth;
    return side < 2 ? (Texel){face, across, position} : (Texel){face, position, across};
}

Seams seams_of_cube(const CubeNet *net)
{
    int size = net->size;
    double steps[CUBE_FACES][CUBE_FACES] = {0};
    double steps_inside[CUBE_FACES][CUBE_FACES] = {0};
    for (int edge = 0; size >= SMALLEST_SIZE && edge < 4 * CUBE_FACES; edge++) {
        int face = edge / 4;
        Line outside = {0}, on_edge = {0}, inside = {0};
        Texel neighbour = {0};
        for (int i = 0; i < STRETCHES * STRETCH_SAMPLES; i++) {
            int position = sample_position(i, size);
            neighbour = cube_across_edge((FaceSize){size, size},
                                         along_side(size, face, edge % 4, position, -1));
            add_sample(&outside, i, net_pixel(net, neighbour));
            add_sample(&on_edge, i, net_pixel(net, along_side(size, face, edge % 4, position, 0)));
            add_sample(&inside, i, net_pixel(net, along_side(size, face, edge % 4, position, 1)));
        }
        steps[face][neighbour.face] = step_between(&on_edge, &outside);
        steps_inside[face][neighbour.face] = step_between(&on_edge, &inside);
    }
    Seams seams = {0};
    for (int a = 0; a < CUBE_FACES; a++) {
        for (int b = 0; b < a; b++) {
            bool open = is_open(steps[a][b], (steps_inside[a][b] + steps_inside[b][a]) / 2);
            seams.mismatch += steps[a][b];
            seams.open_count += open;
            seams.open_by_face[a] += open;
            seams.open_by_face[b] += open;
        }
    }
    return seams;
}

static double step_before_column(const Image *picture, int x)
{
    Line left = {0}, right = {0};
    for (int i = 0; i < STRETCHES * STRETCH_SAMPLES; i++) {
        int y = sample_position(i, picture->height);
        add_sample(&left, i, image_pixel(picture, (x + picture->width - 1) % picture->width, y));
        add_sample(&right, i, image_pixel(picture, x, y));
    }
    return step_between(&left, &right);
}

// A painted sky may have an edge on the seam, but then has others like it.
bool panorama_seam_is_open(const Image *picture)
{
    double largest = 0;
    for (int i = 0; i <= MERIDIANS; i++) {
        int x = clamp_int(i * picture->width / MERIDIANS, 1, picture->width - 1);
        largest = fmax(largest, step_before_column(picture, x));
    }
    return picture->height >= SMALLEST_SIZE && is_open(step_before_column(picture, 0), largest);
}
