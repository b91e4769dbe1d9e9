// Linear least squares, J h = r, by QR factorisation of rows as they arrive.
#pragma once

#include "expr/evaluate.h"

typedef struct {
    int unknowns;
    double *triangle; // Rows of [R, Q^T r].
    Batch *waiting;   // Columns of the rows that are not yet part of it.
    int waiting_count;
} LinearSystem;

bool linear_create(int unknowns, Arena *arena, LinearSystem *system, Error *error);
void linear_clear(LinearSystem *system);

// A coefficient for each unknown, then the right side.
void linear_add_row(LinearSystem *system, const double *row);

// Call it after the last row, and before those below.
void linear_factorise(LinearSystem *system);

double linear_column_length(const LinearSystem *system, int column);

// The column is zero, or a combination of those before it, to within rounding.
bool linear_is_dependent(const LinearSystem *system, int column);

// Minimises |J h - r|^2 + |damping h|^2, with a damping for each unknown. Those with dependent
// columns stay 0. Returns |r|^2 - |J h - r|^2. `scratch` is a system of the same size.
double linear_solve(const LinearSystem *system, const double *damping, LinearSystem *scratch,
                    double *solution);
