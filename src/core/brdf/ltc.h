// A linearly transformed cosine, or LTC (Heitz, Dupuy, Hill and Neubelt 2016): the distribution of
// the directions L that a matrix W sends to a clamped cosine about +Z,
//
//   q(L) = max((W L).z, 0) det W / (pi |W L|^4)
//
// It integrates to 1 over the sphere. The viewer is in the XZ plane, toward +X. A lobe is symmetric
// about that plane and W's scale does not matter, so four entries are left:
//
//       | m00  0  m02 |
//   W = |  0   1   0  |
//       | m20  0  m22 |
#pragma once

#include "support/compute/real.h"

typedef struct {
    real m00, m20, m02, m22; // Column after column, as a texel holds them.
} Ltc;

typedef struct {
    real x, y, z;
} LtcVector;

static inline LtcVector ltc_transform(Ltc w, LtcVector l)
{
    return (LtcVector){w.m00 * l.x + w.m02 * l.z, l.y, w.m20 * l.x + w.m22 * l.z};
}

static inline real ltc_determinant(Ltc w)
{
    return w.m00 * w.m22 - w.m02 * w.m20;
}

static inline real ltc_length_squared(LtcVector l)
{
    return l.x * l.x + l.y * l.y + l.z * l.z;
}

// pi q for a unit L, from max((W L).z, 0) and 1 / |W L|^2.
static inline real ltc_times_pi(Ltc w, real clamped_z, real inverse_length_squared)
{
    return clamped_z * ltc_determinant(w) * (inverse_length_squared * inverse_length_squared);
}
