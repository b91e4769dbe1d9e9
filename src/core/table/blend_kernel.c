#include "core/table/blend_kernel.h"

#include "support/compute/vector.h"

void KERNEL(blend_rows)(const Rows *rows, const float *const weights[BLEND_OUTPUTS],
                        float *const outputs[BLEND_OUTPUTS])
{
    for (int first = 0; first < rows->length; first += 2 * LANES) {
        vfloat left[BLEND_OUTPUTS] = {0};
        vfloat right[BLEND_OUTPUTS] = {0};
        const float *row = &rows->values[first];
        for (int n = 0; n < rows->count; n++, row += rows->length) {
            for (int k = 0; k < BLEND_OUTPUTS; k++) {
                left[k] += weights[k][n] * v_load(row);
                right[k] += weights[k][n] * v_load(&row[LANES]);
            }
        }
        for (int k = 0; k < BLEND_OUTPUTS; k++) {
            v_store(&outputs[k][first], left[k]);
            v_store(&outputs[k][first + LANES], right[k]);
        }
    }
}

// The compiler vectorises the inner loop, which leaves each sum in its order.
void KERNEL(blend_rows_precisely)(const Rows *rows, const double *weights, float *out)
{
    double sums[MAX_BLEND_LENGTH];
    memset(sums, 0, (size_t)rows->length * sizeof *sums);
    const float *row = rows->values;
    for (int n = 0; n < rows->count; n++, row += rows->length) {
        for (int i = 0; i < rows->length; i++) {
            sums[i] += (double)row[i] * weights[n];
        }
    }
    for (int i = 0; i < rows->length; i++) {
        out[i] = (float)sums[i];
    }
}
