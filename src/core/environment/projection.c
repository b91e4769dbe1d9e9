#include "core/environment/projection.h"

#include <stdlib.h>

#include "core/environment/cube.h"
#include "core/environment/equirectangular.h"
#include "core/environment/octahedral.h"

static const Projection PROJECTION_ROWS[] = {
    {{"cube", "six square faces, each an image of its own"}, CUBE_GEOMETRY},
    {{"equirectangular", "a 2:1 panorama of longitude and latitude"},
     EQUIRECTANGULAR_GEOMETRY,
     .columns = 1,
     .rows = 1},
    {{"octahedral", "an octahedron unfolded into a square, inside a border of one texel"},
     OCTAHEDRAL_GEOMETRY,
     .columns = 1,
     .rows = 1,
     .border = 1},
    {{"horizontal cross", "a cube unfolded into a 4:3 picture"},
     CUBE_GEOMETRY,
     .columns = 4,
     .rows = 3,
     .cells = {{.column = 2, .row = 1},
               {.column = 0, .row = 1},
               {.column = 1, .row = 0},
               {.column = 1, .row = 2},
               {.column = 1, .row = 1},
               {.column = 3, .row = 1}}},
    {{"vertical cross", "a cube unfolded into a 3:4 picture, with -Z upside down"},
     CUBE_GEOMETRY,
     .columns = 3,
     .rows = 4,
     .cells = {{.column = 2, .row = 1},
               {.column = 0, .row = 1},
               {.column = 1, .row = 0},
               {.column = 1, .row = 2},
               {.column = 1, .row = 1},
               {.column = 1, .row = 3, .flip_x = true, .flip_y = true}}},
    {{"horizontal strip", "a cube's faces side by side in a 6:1 picture"},
     CUBE_GEOMETRY,
     .columns = 6,
     .rows = 1,
     .cells = {{.column = 0},
               {.column = 1},
               {.column = 2},
               {.column = 3},
               {.column = 4},
               {.column = 5}}},
    {{"vertical strip", "a cube's faces one below another in a 1:6 picture"},
     CUBE_GEOMETRY,
     .columns = 1,
     .rows = 6,
     .cells = {{.row = 0}, {.row = 1}, {.row = 2}, {.row = 3}, {.row = 4}, {.row = 5}}},
};

const Catalog PROJECTIONS = CATALOG_OF("projection", PROJECTION_ROWS);
const Projection *const CUBE_PROJECTION = &PROJECTION_ROWS[0];
const Projection *const EQUIRECTANGULAR_PROJECTION = &PROJECTION_ROWS[1];

bool projection_face_size(const Projection *projection, int width, int height, FaceSize *size)
{
    if (projection->columns == 0 || width % projection->columns || height % projection->rows) {
        return false;
    }
    *size = (FaceSize){width / projection->columns, height / projection->rows};
    // Where the width is no multiple of the aspect, the height may be rounded either way. Each side
    // of a panorama may also be a pixel off, unless it is so small that it could be another shape.
    int aspect = projection->quarter_turns_across / projection->quarter_turns_down;
    int slack = aspect > 1 && size->width >= 30 ? aspect + 1 : aspect - 1;
    return size->width >= aspect && abs(size->width - aspect * size->height) <= slack;
}

Texel projection_texel_at(const Projection *projection, FaceSize size, Vec3 direction)
{
    FacePoint point = projection->locate(size, direction);
    return (Texel){point.face, min_int((int)point.x, size.width - 1),
                   min_int((int)point.y, size.height - 1)};
}

void projection_sample(const Projection *projection, const Image *faces, Vec3 direction,
                       float rgb[3])
{
    FaceSize size = {faces[0].width, faces[0].height};
    FacePoint point = projection->locate(size, direction);
    double x = (double)point.x - 0.5;
    double y = (double)point.y - 0.5;
    double sum[3] = {0};
    for (int corner = 0; corner < 4; corner++) {
        Texel texel = {point.face, (int)floor(x) + corner % 2, (int)floor(y) + corner / 2};
        double weight = (1 - fabs(x - texel.x)) * (1 - fabs(y - texel.y));
        texel = projection_wrap(projection, size, texel);
        const float *value = image_pixel(&faces[texel.face], texel.x, texel.y);
        for (int c = 0; c < 3; c++) {
            sum[c] += weight * (double)value[c];
        }
    }
    for (int c = 0; c < 3; c++) {
        rgb[c] = (float)sum[c];
    }
}
