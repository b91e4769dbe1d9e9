#include "core/environment/mip_chain.h"

#include <math.h>

#include "support/base/portable_math.h"

static double unchanged(double value)
{
    return value;
}

static double filament_roughness(double position)
{
    return 1 - sqrt(1 - position);
}

static double filament_position(double roughness)
{
    return roughness * (2 - roughness);
}

static const MipMapping MAPPING_ROWS[] = {
    {{"linear", "roughness = level / (levels - 1)"}, unchanged, unchanged, "roughness"},
    {{"filament", "more levels for smooth surfaces, as Filament reads them"},
     filament_roughness,
     filament_position,
     "roughness * (2.0 - roughness)"},
};

const Catalog MIP_MAPPINGS = CATALOG_OF("mip mapping", MAPPING_ROWS);

int mip_full_level_count(int size)
{
    int count = 1;
    for (; size > 1; size /= 2) {
        count++;
    }
    return count;
}

int mip_default_level_count(int size)
{
    return min_int(max_int(mip_full_level_count(size / 16), 5), mip_full_level_count(size));
}

void mip_chain_fill(MipChain *chain, int size)
{
    for (; chain->level_count < mip_full_level_count(size); chain->level_count++) {
        chain->listed[chain->level_count] = chain->listed[chain->level_count - 1];
        chain->tail_count++;
    }
}

double mip_roughness(const MipChain *chain, int level)
{
    if (!chain->mapping) {
        return chain->listed[level];
    }
    int last = mip_last_mapped_level(chain);
    return chain->mapping->roughness_at((double)min_int(level, last) / max_int(last, 1));
}

double mip_level(const MipChain *chain, double roughness)
{
    if (chain->mapping) {
        return chain->mapping->position_of(clamp(roughness, 0, 1)) * mip_last_mapped_level(chain);
    }
    double level = 0;
    for (int i = 1; i < chain->level_count; i++) {
        double step = chain->listed[i] - chain->listed[i - 1];
        level += step > 0 ? clamp((roughness - chain->listed[i - 1]) / step, 0, 1) : 0;
    }
    return level;
}

bool mip_chain_check(const MipChain *chain, int size, Error *error)
{
    int most = mip_full_level_count(size);
    if (chain->level_count < 1 || chain->level_count > most) {
        return FAIL_INPUT(error,
                          "a cube of size %d cannot have %d levels; use 1 to %d, or a larger size",
                          size, chain->level_count, most);
    }
    for (int level = 0; !chain->mapping && level < chain->level_count; level++) {
        double roughness = chain->listed[level];
        bool rises = level == 0 ? roughness >= 0 : roughness > chain->listed[level - 1];
        bool in_tail = level > 0 && roughness == chain->listed[level - 1] &&
                       roughness == chain->listed[chain->level_count - 1];
        if (!(rises || in_tail) || roughness > 1) {
            return FAIL_INPUT(error,
                              "level %d has roughness %g; list roughnesses from 0 to 1, each "
                              "above the one before; only the last may repeat",
                              level, roughness);
        }
    }
    return true;
}
