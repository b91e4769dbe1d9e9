#include "core/integrate/method.h"

enum {
    DEFAULT_GAUSS_SAMPLES = 1280
};

Method method_default(void)
{
    return (Method){.sequence = catalog_row(&SEQUENCES, 0), .sampler = catalog_row(&SAMPLERS, 0)};
}

Method method_exact(void)
{
    Method method = method_default();
    method.sequence = catalog_find(&SEQUENCES, "gauss");
    return method;
}

bool method_is_quadrature(const Method *method)
{
    return !method->sequence->point;
}

int method_samples(const Method *method)
{
    if (method->samples > 0) {
        return method->samples;
    }
    return method_is_quadrature(method) ? DEFAULT_GAUSS_SAMPLES : method->sampler->default_samples;
}

// Those who ask for random points want to see their noise.
bool method_interpolates(const Method *method)
{
    return method_is_quadrature(method) ||
           (method->sampler->is_smooth && !method->sequence->is_seeded);
}

void method_write_json(const Method *method, JsonWriter *json)
{
    json_string(json, "sequence", method->sequence->entry.name);
    if (!method_is_quadrature(method)) {
        json_string(json, "importance", method->sampler->entry.name);
    }
    json_number(json, "samples", method_samples(method));
    if (method->sequence->is_seeded) {
        json_number(json, "seed", method->seed);
    }
}
