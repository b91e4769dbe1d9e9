// The choices of stages 1 and 2. An integral may have a method of its own: see integral.h.
#pragma once

#include "core/importance/sampler.h"
#include "support/base/json_writer.h"

enum {
    MAX_SAMPLES = 1 << 22,
    MAX_GAUSS_SAMPLES = 1 << 16,
};

typedef struct {
    const Sequence *sequence;
    const Sampler *sampler; // Unused by `gauss`.
    int samples;            // 1 to MAX_SAMPLES, or 0 for the method's default.
    uint32_t seed;
} Method;

Method method_default(void); // Hammersley points and visible normals: within 5e-5.
Method method_exact(void);   // `gauss`: within 2e-6. Use it for "the truth".

bool method_is_quadrature(const Method *method);
int method_samples(const Method *method); // With the default filled in.

// Whether a large table is integrated at a few nodes and interpolated, or each texel by itself.
bool method_interpolates(const Method *method);

// The members of an open object, under the config's keys.
void method_write_json(const Method *method, JsonWriter *json);
