// The panorama of longitude and latitude: u = 0.5 + atan2(z, x) / (2 pi), with the top row at +Y.
#pragma once

#include "core/environment/projection.h"

Vec3 equirectangular_direction(FaceSize size, FacePoint point);
FacePoint equirectangular_locate(FaceSize size, Vec3 direction);
FacePoint equirectangular_locate_near(FaceSize size, Vec3 direction, FacePoint point);
double equirectangular_solid_angle(FaceSize size, int x, int y);
Texel equirectangular_across_edge(FaceSize size, Texel outside);
Vec3 equirectangular_column_term(FaceSize size, int face, int i);
RowTerm equirectangular_row_term(FaceSize size, int face, int j);

// The members that every Projection of this geometry shares.
#define EQUIRECTANGULAR_GEOMETRY                                                                   \
    .face_count = 1, .quarter_turns_across = 4, .quarter_turns_down = 2,                           \
    .direction = equirectangular_direction, .locate = equirectangular_locate,                      \
    .solid_angle = equirectangular_solid_angle, .across_edge = equirectangular_across_edge,        \
    .uniform_rows = true, .column_term = equirectangular_column_term,                              \
    .row_term = equirectangular_row_term, .locate_near = equirectangular_locate_near,              \
    .terms_are_unit = true
