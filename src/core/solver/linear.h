// Linear least squares, J h = r, by QR factorisation of rows as they arrive.
#pragma once

#include "support/base/arena.h"

enum {
    MAX_UNKNOWNS = 128,
    PENDING_ROWS = 64,
};

typedef struct {
    int unknowns;
    double *triangle;                // Rows of [R, Q^T r].
    double (*pending)[PENDING_ROWS]; // The rows not yet merged into the triangle, stored by column.
    int pending_count;
} LinearSystem;

// A system in the caller's own memory, for code that cannot report a failed allocation.
#define LINEAR_DOUBLES(unknowns) (((size_t)(unknowns) + 1) * ((size_t)(unknowns) + PENDING_ROWS))
LinearSystem linear_over(int unknowns, double *memory); // LINEAR_DOUBLES zeros.

bool linear_create(int unknowns, Arena *arena, LinearSystem *system, Error *error);
void linear_clear(LinearSystem *system);

// A coefficient for each unknown, then the right side.
void linear_add_row(LinearSystem *system, const double *row);

// PENDING_ROWS rows at once, by column, each times its scale. The right sides are -residuals.
void linear_add_rows(LinearSystem *system, const double *columns, const double *residuals,
                     const double *scales);

// Call this after the last row and before any of the functions below.
void linear_factorise(LinearSystem *system);

double linear_column_length(const LinearSystem *system, int column);

// Whether the column is zero or a linear combination of earlier ones, to within rounding.
bool linear_is_dependent(const LinearSystem *system, int column);

// Minimises |J h - r|^2 + |damping h|^2, with a damping for each unknown. Those with dependent
// columns stay 0. Returns |r|^2 - |J h - r|^2. `scratch` is a system of the same size.
double linear_solve(const LinearSystem *system, const double *damping, LinearSystem *scratch,
                    double *solution);
