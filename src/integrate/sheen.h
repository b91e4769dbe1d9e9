// The albedo of Estevez and Kulla's Charlie distribution, with Neubelt and Pettineo's visibility.
#pragma once

#include "brdf/surface.h"
#include "sequence/gauss_legendre.h"

enum {
    SHEEN_RULE_NODES = 16
};

// `rule` has SHEEN_RULE_NODES. Quickest where neighbouring surfaces share their n_dot_v.
void sheen_albedos(const GaussRule *rule, const Surface *surfaces, int count, double *albedos);
