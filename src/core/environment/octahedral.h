// An octahedron unfolded into a square: +Y is in the middle and -Y at the four corners. +X is at
// the middle of the right edge, and +Z of the bottom one.
#pragma once

#include "core/environment/projection.h"

Vec3 octahedral_direction(FaceSize size, FacePoint point);
FacePoint octahedral_locate(FaceSize size, Vec3 direction);
double octahedral_solid_angle(FaceSize size, int x, int y);
Texel octahedral_across_edge(FaceSize size, Texel outside);
bool octahedral_has_crease(FaceSize size, Texel corner, int side);

// The members that every Projection of this geometry shares.
#define OCTAHEDRAL_GEOMETRY                                                                        \
    .face_count = 1, .quarter_turns_across = 2, .quarter_turns_down = 2,                           \
    .direction = octahedral_direction, .locate = octahedral_locate,                                \
    .solid_angle = octahedral_solid_angle, .across_edge = octahedral_across_edge,                  \
    .has_crease = octahedral_has_crease
