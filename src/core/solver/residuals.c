#include "core/solver/residuals.h"

#include <float.h>
#include <math.h>

static const double NEGLIGIBLE_WEIGHT = 1e-9; // Lighter rows are skipped. At high powers, most are.

// As in hypot, the unit is the largest residual so far, so that no power overflows.
static void add_to_norm(Residuals *residuals, double size, double weight)
{
    if (!(size <= (double)FLT_MAX)) {
        residuals->unit = HUGE_VAL;
        return;
    }
    if (size > residuals->unit) {
        residuals->sum *= pow_by_squaring(residuals->unit / size, residuals->power);
        residuals->unit = size;
    }
    residuals->sum += weight * pow_by_squaring(size / residuals->unit, residuals->power);
}

// One row of Newton's step for the power, as derived in gauss_newton.c.
static void add_to_jacobian(Residuals *residuals, double residual, const double *derivatives,
                            size_t stride, double derivative_scale, double weight)
{
    int power = residuals->power;
    double size = fabs(residual) / residuals->unit;
    double scale = power == 2 ? 1 : pow_by_squaring(size, power / 2) / size;
    if (scale > NEGLIGIBLE_WEIGHT) {
        scale *= sqrt(weight) / residuals->unit;
        int n = residuals->jacobian->unknowns;
        double row[MAX_UNKNOWNS + 1];
        for (int j = 0; j < n; j++) {
            row[j] = derivatives[(size_t)j * stride] * derivative_scale * scale;
        }
        row[n] = -residual * scale / (power - 1);
        linear_add_row(residuals->jacobian, row);
    }
}

void residuals_add(Residuals *residuals, double residual, const double *derivatives, double weight)
{
    if (residuals->jacobian) {
        add_to_jacobian(residuals, residual, derivatives, 1, 1, weight);
    } else {
        add_to_norm(residuals, fabs(residual), weight);
    }
}

void residuals_add_batch(Residuals *residuals, const ResidualBatch *batch)
{
    if (!residuals->jacobian) {
        for (int i = 0; i < batch->count; i++) {
            add_to_norm(residuals, fabs(batch->values[i] * batch->scales[i]), batch->weights[i]);
        }
        return;
    }
    if (residuals->power == 2) {
        double scales[PENDING_ROWS] = {0};
        for (int i = 0; i < batch->count; i++) {
            scales[i] = batch->scales[i] * sqrt(batch->weights[i]) / residuals->unit;
        }
        linear_add_rows(residuals->jacobian, batch->derivatives, batch->values, scales);
        return;
    }
    for (int i = 0; i < batch->count; i++) {
        add_to_jacobian(residuals, batch->values[i] * batch->scales[i], batch->derivatives + i,
                        PENDING_ROWS, batch->scales[i], batch->weights[i]);
    }
}
