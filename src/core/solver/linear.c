// Householder QR (Golub and Van Loan, Matrix Computations). It never forms J^T J, whose condition
// number is the square of J's. Each batch of rows is merged into the triangular factor and then
// discarded, so memory does not grow with the number of rows.
#include "core/solver/linear.h"

#include <math.h>
#include <string.h>

#include "core/solver/columns.h"
#include "support/base/portable_math.h"

static const double DEPENDENT_BELOW = 1e-12; // The sine of a column's angle to those before it.

static double *triangle_row(const LinearSystem *system, int row)
{
    return system->triangle + (size_t)row * ((size_t)system->unknowns + 1);
}

static size_t triangle_size(const LinearSystem *system)
{
    return (size_t)system->unknowns * ((size_t)system->unknowns + 1) * sizeof(double);
}

LinearSystem linear_over(int unknowns, double *memory)
{
    double *pending = memory + (size_t)unknowns * ((size_t)unknowns + 1);
    return (LinearSystem){unknowns, memory, .pending = (double(*)[PENDING_ROWS])pending};
}

bool linear_create(int unknowns, Arena *arena, LinearSystem *system, Error *error)
{
    double *memory = arena_alloc(arena, LINEAR_DOUBLES(unknowns), sizeof *memory, error);
    *system = memory ? linear_over(unknowns, memory) : (LinearSystem){0};
    return memory != NULL;
}

void linear_clear(LinearSystem *system)
{
    memset(system->triangle, 0, triangle_size(system));
}

void linear_add_row(LinearSystem *system, const double *row)
{
    for (int column = 0; column <= system->unknowns; column++) {
        system->pending[column][system->pending_count] = row[column];
    }
    if (++system->pending_count == PENDING_ROWS) {
        linear_factorise(system);
    }
}

static void multiply(double *restrict products, const double *x, const double *y)
{
    for (int i = 0; i < PENDING_ROWS; i++) {
        products[i] = x[i] * y[i];
    }
}

void linear_add_rows(LinearSystem *system, const double *columns, const double *residuals,
                     const double *scales)
{
    linear_factorise(system);
    for (int j = 0; j < system->unknowns; j++) {
        multiply(system->pending[j], columns + (size_t)j * PENDING_ROWS, scales);
    }
    for (int i = 0; i < PENDING_ROWS; i++) {
        system->pending[system->unknowns][i] = -residuals[i] * scales[i];
    }
    system->pending_count = PENDING_ROWS;
    linear_factorise(system);
}

// Applies the Householder reflection that zeroes this column of the pending rows.
static void reflect(LinearSystem *system, int column)
{
    const double *below = system->pending[column];
    double below_squared = column_dot(below, below, PENDING_ROWS);
    if (below_squared < 1e-300) {
        return;
    }
    double *row = triangle_row(system, column);
    double length = copysign(sqrt(square(row[column]) + below_squared), row[column]);
    double head = row[column] + length; // The Householder vector is (head, below).
    double scale = 1 / (length * head);
    for (int j = column + 1; j <= system->unknowns; j++) {
        double factor =
            (head * row[j] + column_dot(below, system->pending[j], PENDING_ROWS)) * scale;
        row[j] -= factor * head;
        column_add_multiple(system->pending[j], -factor, below, PENDING_ROWS);
    }
    row[column] = -length;
}

void linear_factorise(LinearSystem *system)
{
    if (system->pending_count == 0) {
        return;
    }
    for (int column = 0; column < system->unknowns; column++) {
        reflect(system, column);
    }
    memset(system->pending, 0, ((size_t)system->unknowns + 1) * sizeof *system->pending);
    system->pending_count = 0;
}

double linear_column_length(const LinearSystem *system, int column)
{
    double sum = 0;
    for (int row = 0; row <= column; row++) {
        sum += square(triangle_row(system, row)[column]);
    }
    return sqrt(sum);
}

bool linear_is_dependent(const LinearSystem *system, int column)
{
    return fabs(triangle_row(system, column)[column]) <=
           DEPENDENT_BELOW * linear_column_length(system, column);
}

static double row_times(const LinearSystem *system, int row, int first, const double *solution)
{
    const double *coefficients = triangle_row(system, row);
    double sum = 0;
    for (int column = first; column < system->unknowns; column++) {
        sum += coefficients[column] * solution[column];
    }
    return sum;
}

double linear_solve(const LinearSystem *system, const double *damping, LinearSystem *scratch,
                    double *solution)
{
    int n = system->unknowns;
    memcpy(scratch->triangle, system->triangle, triangle_size(system));
    double row[MAX_UNKNOWNS + 1] = {0};
    for (int column = 0; column < n; column++) {
        bool is_fixed = linear_is_dependent(system, column);
        for (int i = 0; is_fixed && i <= column; i++) {
            triangle_row(scratch, i)[column] = 0;
        }
        row[column] = is_fixed ? 1 : damping[column];
        linear_add_row(scratch, row);
        row[column] = 0;
    }
    linear_factorise(scratch);

    double gain = 0;
    for (int i = n - 1; i >= 0; i--) {
        const double *damped = triangle_row(scratch, i);
        solution[i] = (damped[n] - row_times(scratch, i, i + 1, solution)) / damped[i];
        double moved = row_times(system, i, i, solution);
        gain += moved * (2 * triangle_row(system, i)[n] - moved);
    }
    return gain;
}
