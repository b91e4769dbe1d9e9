#include "core/environment/arrange.h"

#include <string.h>

#include "core/environment/openexr_envmap.h"
#include "core/environment/seams.h"
#include "core/environment/source.h"

enum {
    POSITIVE_X,
    NEGATIVE_X,
    POSITIVE_Y,
    NEGATIVE_Y,
    POSITIVE_Z,
    NEGATIVE_Z
};

enum {
    STRAY_SEAMS = 1, // A wrong face opens several. One alone is an edge in the scene, or noise.
    RING = 4,        // The cells along a cross's long arm, which go around the cube.
    CELL_GRID = 8    // Samples along each side of a cell.
};

#define SAME_COLOR 0.02 // As a color_difference. It allows for lossy compression.
#define DARKEST 0.002

static const char *const FACE_NAMES[CUBE_FACES] = {"+X", "-X", "+Y", "-Y", "+Z", "-Z"};

static float *cell_pixel(const CubeNet *net, FaceCell cell, int x, int y)
{
    return image_pixel(net->picture, cell.column * net->size + x, cell.row * net->size + y);
}

// A cross's cell by its place along the long arm, and across it: 0 to 2, with 1 on the arm.
static FaceCell cross_cell(const CubeNet *net, int along, int across)
{
    return net->picture->width > net->picture->height ? (FaceCell){.column = along, .row = across}
                                                      : (FaceCell){.column = across, .row = along};
}

static const float *cell_sample(const CubeNet *net, FaceCell cell, int i)
{
    return cell_pixel(net, cell, (2 * (i % CELL_GRID) + 1) * net->size / (2 * CELL_GRID),
                      (2 * (i / CELL_GRID) + 1) * net->size / (2 * CELL_GRID));
}

// Most of it, since a label or a margin may lie in an unused cell.
static bool cell_has_color(const CubeNet *net, FaceCell cell, const float rgb[3])
{
    int count = 0;
    for (int i = 0; i < CELL_GRID * CELL_GRID; i++) {
        count += color_difference(cell_sample(net, cell, i), rgb, DARKEST) < SAME_COLOR;
    }
    return 2 * count > CELL_GRID * CELL_GRID;
}

// Six of the eight cells beside the long arm are unused, and share a colour. On each side of the
// arm this finds the place of the one that differs, or -1.
static bool find_filled_cells(const CubeNet *net, int places[2])
{
    places[0] = places[1] = -1;
    for (int candidate = 0; candidate < 3; candidate++) {
        const float *blank = cell_sample(net, cross_cell(net, candidate, 0), 0);
        int counts[2] = {0};
        int found[2] = {-1, -1};
        for (int i = 0; i < 2 * RING; i++) {
            if (!cell_has_color(net, cross_cell(net, i % RING, 2 * (i / RING)), blank)) {
                counts[i / RING]++;
                found[i / RING] = i % RING;
            }
        }
        if (counts[0] <= 1 && counts[1] <= 1) {
            memcpy(places, found, sizeof found);
            return true;
        }
    }
    return false;
}

// The long arm is always -X +Z +X -Z. A pole is turned by the face that it is folded from.
static void place_horizontal_cross(CubeNet *net, const int places[2], Buffer *layout)
{
    for (int side = 0; side < 2; side++) {
        int column = places[side];
        Placement *pole = &net->faces[POSITIVE_Y + side];
        pole->cell.column = column;
        pole->is_transposed = column % 2 == 0;
        pole->cell.flip_x = column == 3 || column == 2 * side;
        pole->cell.flip_y = column == 3 || column == 2 - 2 * side;
    }
    if (places[0] != 1) {
        buffer_printf(layout, ", +Y in column %d", places[0] + 1);
    }
}

// The arms lie along the horizon, so +Z is between them.
static void place_vertical_cross(CubeNet *net, const int places[2], Buffer *layout)
{
    static const int down_from_centre[RING] = {POSITIVE_Z, NEGATIVE_Y, NEGATIVE_Z, POSITIVE_Y};
    for (int i = 0; i < RING; i++) {
        net->faces[down_from_centre[i]].cell.row = (places[0] + i) % RING;
    }
    net->faces[NEGATIVE_X].cell.row = places[0];
    net->faces[POSITIVE_X].cell.row = places[1];
    if (places[0] != 1) {
        buffer_printf(layout, ", +Z in row %d", places[0] + 1);
    }
    CubeNet upright = *net; // Unfolding leaves -Z upside down, and some programs turn it.
    upright.faces[NEGATIVE_Z].cell.flip_x = upright.faces[NEGATIVE_Z].cell.flip_y = false;
    if (seams_of_cube(&upright).mismatch < seams_of_cube(net).mismatch - SAME_COLOR) {
        buffer_print(layout, ", -Z upright");
        *net = upright;
    }
}

// False for what may be a photograph, which the bake remarks on.
static bool place_cross(CubeNet *net, Buffer *layout)
{
    int places[2];
    FaceCell corner = {0};
    if (!find_filled_cells(net, places) &&
        !cell_has_color(net, corner, cell_sample(net, corner, 0))) {
        return false;
    }
    // A face of the unused cells' own colour is taken to lie opposite the other.
    places[0] = places[0] >= 0 ? places[0] : places[1] >= 0 ? places[1] : 1;
    places[1] = places[1] >= 0 ? places[1] : places[0];
    if (net->picture->width > net->picture->height) {
        place_horizontal_cross(net, places, layout);
    } else {
        place_vertical_cross(net, places, layout);
    }
    return true;
}

// Gives each face but +Z the orientation that fits its neighbours best. The poles go first, since
// programs differ most on those.
static void turn_faces(CubeNet *net)
{
    static const int order[] = {POSITIVE_Y, NEGATIVE_Y, NEGATIVE_Z, POSITIVE_X, NEGATIVE_X};
    double least = seams_of_cube(net).mismatch;
    for (size_t i = 0; i < COUNT_OF(order); i++) {
        CubeNet trial = *net;
        Placement *face = &trial.faces[order[i]];
        for (int bits = 0; bits < 8; bits++) {
            face->cell.flip_x = bits & 1;
            face->cell.flip_y = bits & 2;
            face->is_transposed = bits & 4;
            double mismatch = seams_of_cube(&trial).mismatch;
            if (mismatch < least - SAME_COLOR) {
                least = mismatch;
                *net = trial;
            }
        }
    }
}

// Left and right depend on the program's handedness, so the X faces may be exchanged too.
static CubeNet best_fitting(const CubeNet *net)
{
    CubeNet turned = *net;
    CubeNet exchanged = *net;
    exchanged.faces[POSITIVE_X] = net->faces[NEGATIVE_X];
    exchanged.faces[NEGATIVE_X] = net->faces[POSITIVE_X];
    turn_faces(&turned);
    turn_faces(&exchanged);
    return seams_of_cube(&exchanged).mismatch < seams_of_cube(&turned).mismatch - SAME_COLOR
               ? exchanged
               : turned;
}

static bool same_place(FaceCell a, FaceCell b)
{
    return a.column == b.column && a.row == b.row;
}

static void describe_changes(const CubeNet *from, const CubeNet *to, Buffer *out)
{
    if (!same_place(from->faces[POSITIVE_X].cell, to->faces[POSITIVE_X].cell)) {
        buffer_print(out, "+X and -X exchanged");
    }
    for (int face = 0; face < CUBE_FACES; face++) {
        const Placement *a = &from->faces[face];
        const Placement *b = &to->faces[face];
        int changes = (a->cell.flip_x != b->cell.flip_x) + (a->cell.flip_y != b->cell.flip_y) +
                      (a->is_transposed != b->is_transposed);
        if (changes > 0) {
            buffer_printf(out, "%s%s %s", out->size > 0 ? ", " : "", FACE_NAMES[face],
                          changes % 2 ? "flipped" : "turned");
        }
    }
}

static void check_seams(CubeNet *net, bool may_change, Notes *notes)
{
    Seams seams = seams_of_cube(net);
    if (seams.open_count <= STRAY_SEAMS) {
        return;
    }
    CubeNet best = best_fitting(net);
    bool fits = seams_of_cube(&best).open_count <= STRAY_SEAMS;
    Buffer text = {0};
    if (fits) {
        describe_changes(net, &best, &text);
    }
    if (fits && may_change) {
        *net = best;
        notes_add(
            notes,
            "the faces' seams do not meet in the usual arrangement, so it is read with "
            "%s, where they do; if it then faces the wrong way, set \"rotation\" or \"mirror\"",
            buffer_text(&text));
    } else if (fits) {
        notes_add(notes,
                  "%d of the cube's 12 seams do not meet; they would with %s, so check the "
                  "faces' order and orientation",
                  seams.open_count, buffer_text(&text));
    } else {
        int worst = 0;
        for (int face = 1; face < CUBE_FACES; face++) {
            worst = seams.open_by_face[face] > seams.open_by_face[worst] ? face : worst;
        }
        notes_add(notes,
                  "%d of the cube's 12 seams do not meet, %d of them around %s; check that the "
                  "faces are +X -X +Y -Y +Z -Z of one cube, each with its first row on top",
                  seams.open_count, seams.open_by_face[worst], FACE_NAMES[worst]);
    }
    notes->texts.failed |= text.failed;
    buffer_free(&text);
}

static void swap_pixels(float *a, float *b)
{
    float rgb[3];
    memcpy(rgb, a, sizeof rgb);
    memcpy(a, b, sizeof rgb);
    memcpy(b, rgb, sizeof rgb);
}

// Exchanges each pixel of `from` with the one that `to` places it at. Within one cell that must be
// a reflection or a half turn, whose pairs are then exchanged once.
static void exchange(const CubeNet *net, FaceCell from, Placement to)
{
    int last = net->size - 1;
    bool is_within = same_place(from, to.cell);
    if (is_within && !to.cell.flip_x && !to.cell.flip_y && !to.is_transposed) {
        return;
    }
    for (int y = 0; y <= last; y++) {
        for (int x = 0; x <= last; x++) {
            float *a = cell_pixel(net, from, x, y);
            float *b = to.is_transposed ? cell_pixel(net, to.cell, y, x)
                                        : cell_pixel(net, to.cell, to.cell.flip_x ? last - x : x,
                                                     to.cell.flip_y ? last - y : y);
            if (!is_within || a < b) {
                swap_pixels(a, b);
            }
        }
    }
}

// Moves the faces to these cells, without a second picture.
static void move_faces(CubeNet *net, const FaceCell cells[CUBE_FACES])
{
    for (int face = 0; face < CUBE_FACES; face++) {
        Placement from = net->faces[face];
        FaceCell place = {.column = from.cell.column, .row = from.cell.row};
        exchange(net, place, (Placement){place, from.is_transposed});
        FaceCell to = cells[face];
        to.flip_x ^= from.cell.flip_x;
        to.flip_y ^= from.cell.flip_y;
        FaceCell flipped = {place.column, place.row, to.flip_x, to.flip_y};
        exchange(net, place, (Placement){.cell = flipped});
        exchange(net, place, (Placement){.cell = {.column = to.column, .row = to.row}});
        for (Placement *other = net->faces + face + 1; other < net->faces + CUBE_FACES; other++) {
            if (same_place(other->cell, to)) {
                other->cell.column = place.column;
                other->cell.row = place.row;
            }
        }
    }
}

bool arrange_picture(const Image *picture, Arrangement arrangement, Buffer *layout, Notes *notes,
                     Error *error)
{
    FaceSize size;
    const Projection *projection = source_projection(picture->width, picture->height, &size);
    bool is_openexr = arrangement == ARRANGEMENT_OPENEXR;
    buffer_printf(layout, "%s%s", projection->entry.name,
                  is_openexr ? ", as OpenEXR's envmap" : "");
    if (projection->face_count == 1) {
        if (panorama_seam_is_open(picture)) {
            notes_add(notes, "its left and right edges do not meet, which leaves a seam; check "
                             "that it is a whole panorama of 360 degrees");
        }
        return !is_openexr || openexr_resample_latlong(picture, error);
    }
    CubeNet net = {picture, .size = size.width};
    for (int face = 0; face < CUBE_FACES; face++) {
        net.faces[face].cell = is_openexr ? OPENEXR_CUBE_CELLS[face] : projection->cells[face];
    }
    if (projection->columns * projection->rows > CUBE_FACES && !place_cross(&net, layout)) {
        return true;
    }
    check_seams(&net, arrangement == ARRANGEMENT_UNKNOWN, notes);
    move_faces(&net, projection->cells);
    return !is_openexr || openexr_resample_cube(picture, error);
}
