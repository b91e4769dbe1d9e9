// Stage 3: a table of the integrals.
#pragma once

#include "base/arena.h"
#include "compute/compute.h"
#include "importance/sampler.h"
#include "integrate/convention.h"
#include "sequence/sequence.h"

enum {
    MAX_TABLE_SIZE = 4096,
    MAX_SAMPLES = 1 << 22,
};

typedef struct {
    Convention convention;
    int width, height; // 1 to MAX_TABLE_SIZE.
} Layout;

// How a and b are integrated. The other integrals always use quadrature.
typedef struct {
    const Sequence *sequence;
    const Sampler *sampler; // Unused by `gauss`.
    int samples;            // 1 to MAX_SAMPLES, or 0 for the method's default.
    uint32_t seed;
} Method;

typedef struct {
    Layout layout;
    float *values; // Rows in file order, channels interleaved.
} Table;

Method method_default(void); // Hammersley points and visible normals: within 5e-5.
Method method_exact(void);   // `gauss`: within 2e-6, and as quick. Use it for "the truth".
int method_samples(const Method *method); // With the default filled in.

// Refuses, at once, a table that would take too long. table_integrate does so too.
bool table_check_work(const Layout *layout, const Method *method, Error *error);

bool table_integrate(const Layout *layout, const Method *method, const Compute *compute,
                     Arena *arena, Table *table, Error *error);

// Where a texel stands; n_dot_v may be 0. `row` counts in file order.
Surface layout_surface(const Layout *layout, int column, int row);

const float *table_texel(const Table *table, int column, int row);

// What a shader reads: bilinear, and clamped to the outermost texels.
void table_sample(const Table *table, Surface surface, double values[MAX_CHANNELS]);
