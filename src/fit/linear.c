// Householder QR (Golub and Van Loan, Matrix Computations). It never forms J^T J, whose condition
// is the square of J's. Each batch of rows is reflected into the triangle and forgotten, so memory
// does not grow with the number of rows.
#include "fit/linear.h"

#include <math.h>
#include <string.h>

#include "base/portable_math.h"

static const double DEPENDENT_BELOW = 1e-12; // The sine of a column's angle to those before it.

static double *triangle_row(const LinearSystem *system, int row)
{
    return system->triangle + (size_t)row * ((size_t)system->unknowns + 1);
}

static size_t triangle_size(const LinearSystem *system)
{
    return (size_t)system->unknowns * ((size_t)system->unknowns + 1) * sizeof(double);
}

bool linear_create(int unknowns, Arena *arena, LinearSystem *system, Error *error)
{
    *system = (LinearSystem){.unknowns = unknowns};
    system->triangle = arena_alloc(arena, triangle_size(system), 1, error);
    system->waiting = arena_alloc(arena, (size_t)unknowns + 1, sizeof(Batch), error);
    return system->triangle && system->waiting;
}

void linear_clear(LinearSystem *system)
{
    memset(system->triangle, 0, triangle_size(system));
}

void linear_add_row(LinearSystem *system, const double *row)
{
    for (int column = 0; column <= system->unknowns; column++) {
        system->waiting[column][system->waiting_count] = row[column];
    }
    if (++system->waiting_count == BATCH_SIZE) {
        linear_factorise(system);
    }
}

// Eight sums in a fixed order, which vectorise at any width without changing a bit.
static double dot(const double *x, const double *y)
{
    double sums[8] = {0};
    for (int i = 0; i < BATCH_SIZE; i += 8) {
        for (int j = 0; j < 8; j++) {
            sums[j] += x[i + j] * y[i + j];
        }
    }
    return ((sums[0] + sums[1]) + (sums[2] + sums[3])) +
           ((sums[4] + sums[5]) + (sums[6] + sums[7]));
}

static void subtract_multiple(double *restrict from, double factor, const double *x)
{
    for (int i = 0; i < BATCH_SIZE; i++) {
        from[i] -= factor * x[i];
    }
}

// The reflection that folds a waiting column into the diagonal, applied to the columns after it.
static void reflect(LinearSystem *system, int column)
{
    const double *below = system->waiting[column];
    double below_squared = dot(below, below);
    if (below_squared < 1e-300) {
        return;
    }
    double *row = triangle_row(system, column);
    double length = copysign(sqrt(square(row[column]) + below_squared), row[column]);
    double head = row[column] + length; // The mirror's normal is (head, below).
    double scale = 1 / (length * head);
    for (int j = column + 1; j <= system->unknowns; j++) {
        double factor = (head * row[j] + dot(below, system->waiting[j])) * scale;
        row[j] -= factor * head;
        subtract_multiple(system->waiting[j], factor, below);
    }
    row[column] = -length;
}

void linear_factorise(LinearSystem *system)
{
    for (int column = 0; column < system->unknowns; column++) {
        reflect(system, column);
    }
    memset(system->waiting, 0, ((size_t)system->unknowns + 1) * sizeof(Batch));
    system->waiting_count = 0;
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
    double row[MAX_PARAMETERS + 1] = {0};
    for (int column = 0; column < n; column++) {
        bool is_held = linear_is_dependent(system, column);
        for (int i = 0; is_held && i <= column; i++) {
            triangle_row(scratch, i)[column] = 0;
        }
        row[column] = is_held ? 1 : damping[column];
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
