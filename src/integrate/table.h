// Stage 3: a table of the integrals.
#pragma once

#include "base/arena.h"
#include "compute/compute.h"
#include "integrate/convention.h"
#include "integrate/method.h"

enum {
    MAX_TABLE_SIZE = 4096
};

// Samples in one table: a few minutes of one core.
#define MAX_TABLE_WORK 0x1p38

typedef struct {
    Convention convention;
    int width, height; // 1 to MAX_TABLE_SIZE.
} Layout;

typedef struct {
    Layout layout;
    float *values; // Rows in file order, channels interleaved.
} Table;

double table_work(const Layout *layout, const Method *method); // In samples; a bound.

// Refuses, at once, a table that would take too long. table_integrate does so too.
bool table_check_work(const Layout *layout, const Method *method, Error *error);

bool table_integrate(const Layout *layout, const Method *method, const Compute *compute,
                     Arena *arena, Table *table, Error *error);

// Where a texel stands; n_dot_v may be 0. `row` counts in file order.
Surface layout_surface(const Layout *layout, int column, int row);

// A row's place along y from its place in the file, and the reverse.
int layout_flip_row(const Layout *layout, int row);

// The members of an open object, under the config's keys.
void layout_write_json(const Layout *layout, JsonWriter *json);

const float *table_texel(const Table *table, int column, int row);

// What a shader reads: bilinear, and clamped to the outermost texels.
void table_sample(const Table *table, Surface surface, double values[MAX_CHANNELS]);
