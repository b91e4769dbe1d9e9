// What a problem hands its residuals to. The solver asks either for their norm or for their
// Jacobian, and the problem's code is the same for both.
#pragma once

#include "core/solver/linear.h"

typedef struct {
    LinearSystem *jacobian; // NULL when only the norm is wanted: derivatives are then not read.
    int power;
    double unit; // Residuals are divided by it, so that high powers stay in range.
    double sum;  // Of weight * |residual / unit|^power.
} Residuals;

// Adds weight * |residual|^power to what is minimised. `derivatives` are the residual's, with
// respect to each unknown. A residual that is NaN or beyond a float's range rejects the step.
void residuals_add(Residuals *residuals, double residual, const double *derivatives, double weight);

// Up to PENDING_ROWS residuals, laid out for speed. Those past `count` must be finite.
typedef struct {
    int count;
    double values[PENDING_ROWS];
    const double *derivatives;   // PENDING_ROWS for each unknown.
    double scales[PENDING_ROWS]; // Each multiplies a value and its derivatives.
    double weights[PENDING_ROWS];
} ResidualBatch;

void residuals_add_batch(Residuals *residuals, const ResidualBatch *batch);

// x^power, for x >= 0 and a power of 2, 4, 8, ... Tiny results become 0, because subnormals are
// slow.
static inline double pow_by_squaring(double x, int power)
{
    for (; power > 1; power /= 2) {
        x = x < 1e-50 ? 0 : x * x;
    }
    return x;
}
