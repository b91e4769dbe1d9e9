#include "core/environment/lobe.h"

#include "support/base/portable_math.h"

static LobeShape ggx_shape(double roughness)
{
    // Float directions resolve no narrower lobe.
    double alpha = clamp(square(roughness), 1e-5, 1);
    return (LobeShape){.alpha = (float)alpha, .slope = (float)((1 - alpha * alpha) / (4 * alpha))};
}

static LobeShape charlie_shape(double roughness)
{
    double power = 1 / (2 * square(roughness));
    return (LobeShape){
        .is_ring = true, .power = (float)power, .scale = (float)((power + 1) * (power + 2))};
}

static const Lobe LOBE_ROWS[] = {
    {{"ggx", "specular reflection"}, 0, ggx_shape},
    // At roughness 0 the ring has no width. At this limit it is 4 degrees wide, and a narrower one
    // would take far longer.
    {{"charlie", "sheen, for cloth, from roughness 0.125 up"}, 0.125, charlie_shape},
};

const Catalog LOBES = CATALOG_OF("lobe", LOBE_ROWS);
const Lobe *const GGX_LOBE = &LOBE_ROWS[0];
