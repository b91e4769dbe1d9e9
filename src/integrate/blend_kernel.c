#include "integrate/blend_kernel.h"

#include "compute/vector.h"

// Sums that run side by side hide the latency of an addition.
enum {
    SUMS = BLEND_BLOCK / MAX_LANES
};

void KERNEL(blend_rows)(const Rows *rows, const float *weights, float *out)
{
    for (int first = 0; first < rows->length; first += SUMS * LANES) {
        vfloat sums[SUMS] = {0};
        const float *row = &rows->values[first];
        for (int n = 0; n < rows->count; n++, row += rows->length) {
            for (size_t i = 0; i < SUMS; i++) {
                sums[i] += weights[n] * v_load(&row[i * LANES]);
            }
        }
        memcpy(&out[first], sums, sizeof sums);
    }
}
