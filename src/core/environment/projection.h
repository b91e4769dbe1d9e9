// How texels cover the sphere: from a texel to its direction, and back.
//
// A projection has one or more faces, which are grids of texels of the same size. Its descriptor
// also says where the faces lie in one picture, so a cross is the cube's functions with other
// cells.
#pragma once

#include "core/environment/vec3.h"
#include "support/base/catalog.h"
#include "support/base/image.h"

typedef struct {
    int width, height; // In texels, at least 1.
} FaceSize;

typedef struct {
    int face, x, y;
} Texel;

// In texels from the face's top left corner: the first texel's centre is (0.5, 0.5).
typedef struct {
    int face;
    float x, y;
} FacePoint;

// Where a face lies in a picture, which is a grid of cells of the face's size.
typedef struct {
    int column, row;
    bool flip_x, flip_y;
} FaceCell;

// A row's part of a direction. See Projection.row_term.
typedef struct {
    float scale;
    Vec3 offset;
} RowTerm;

typedef struct {
    Entry entry;
    int face_count;                               // 1 to CUBE_FACES.
    int quarter_turns_across, quarter_turns_down; // What a face spans. Their ratio is its aspect.
    bool uniform_rows;                            // A row's texels are all of one shape.
    bool three_way_corners;                       // Three texels meet at a face's corner.
    bool terms_are_unit;                          // The terms below need no normalising.

    Vec3 (*direction)(FaceSize size, FacePoint point);  // Of unit length.
    FacePoint (*locate)(FaceSize size, Vec3 direction); // The inverse, for any length.
    double (*solid_angle)(FaceSize size, int x, int y); // Of a texel, the same on every face.
    Texel (*across_edge)(FaceSize size, Texel outside); // For a texel one step outside its face.
    // Whether directions turn a corner within a square of texels. NULL if they never do.
    bool (*has_crease)(FaceSize size, Texel corner, int side);

    // Sources are read through tables of these two terms, which count in half texels: the point
    // (i / 2, j / 2) lies along separable_direction(column_term(i), row_term(j)). Both are NULL
    // where directions have no such form, as in an octahedral map, which then cannot be a source.
    Vec3 (*column_term)(FaceSize size, int face, int i);
    RowTerm (*row_term)(FaceSize size, int face, int j);
    // Sources also need `locate` for a direction close to a point: on that point's face, which is
    // continued past its edges.
    FacePoint (*locate_near)(FaceSize size, Vec3 direction, FacePoint point);

    int columns, rows; // Of cells. 0 where each face is an image of its own.
    FaceCell cells[CUBE_FACES];
    int border; // Texels around each face in a picture that we write, for a GPU to filter across.
} Projection;

extern const Catalog PROJECTIONS;
extern const Projection *const CUBE_PROJECTION;
extern const Projection *const EQUIRECTANGULAR_PROJECTION;

// The size of the faces in a picture of this size. False if the picture has another shape.
bool projection_face_size(const Projection *projection, int width, int height, FaceSize *size);

// The texel that a direction of any length points at.
Texel projection_texel_at(const Projection *projection, FaceSize size, Vec3 direction);

// What a shader reads from RGB faces: bilinear, and seamless across the edges.
void projection_sample(const Projection *projection, const Image *faces, Vec3 direction,
                       float rgb[3]);

// The texel itself or, for one just past an edge of its face, the one across that edge.
static inline Texel projection_wrap(const Projection *projection, FaceSize size, Texel texel)
{
    bool inside = texel.x >= 0 && texel.x < size.width && texel.y >= 0 && texel.y < size.height;
    return inside ? texel : projection->across_edge(size, texel);
}

// How many texels span a quarter turn, as a cube's size does.
static inline double projection_resolution(const Projection *projection, FaceSize size)
{
    return (double)size.width / projection->quarter_turns_across;
}

static inline FacePoint texel_centre(Texel texel)
{
    return (FacePoint){texel.face, (float)texel.x + 0.5f, (float)texel.y + 0.5f};
}

static inline Vec3 separable_direction(Vec3 column, RowTerm row)
{
    return vec3_add(vec3_scale(column, row.scale), row.offset);
}

static inline double luminance_of(double red, double green, double blue) // Rec. 709
{
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

static inline double rgb_luminance(const float rgb[3])
{
    return luminance_of((double)rgb[0], (double)rgb[1], (double)rgb[2]);
}
