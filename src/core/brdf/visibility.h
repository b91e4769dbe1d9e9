// The choice of a visibility term for GGX. smith.h has the formulas.
#pragma once

#include "support/base/catalog.h"

typedef struct {
    Entry entry;
    bool correlated;
    bool linear;
    // The alpha that the term uses; 2 k, in Schlick's terms. It is the lobe's own, except where
    // `inspect` imitates a baker's mistake.
    double (*masking_alpha)(double roughness);
} Visibility;

extern const Catalog VISIBILITIES;

inline double alpha_from_roughness(double roughness)
{
    return roughness * roughness;
}

static inline bool visibility_conserves_energy(const Visibility *visibility)
{
    return visibility->masking_alpha == alpha_from_roughness;
}
