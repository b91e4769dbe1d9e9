// Integrates a narrow GGX lobe directly over a few cells of the source.
#pragma once

#include "core/environment/descent.h"

// Adds the region's light to the batch's directions in the bit mask `wanted`. The region must be
// small, and well above their horizons. If it has too many cells, returns false and adds nothing.
typedef bool AddNearField(Batch *batch, unsigned wanted, const Descent *descent,
                          const Region *region);
DECLARE_KERNEL(AddNearField, add_near_field);
