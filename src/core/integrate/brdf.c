#include "core/integrate/brdf.h"

#include "core/integrate/routes.h"

void brdf_evaluate_all(const Brdf *brdf, ShadingPoint point, const Lights *lights,
                       double values[LIGHT_BATCH])
{
    if (brdf->routes) {
        brdf->routes->evaluate_all(brdf, point, lights, values);
        return;
    }
    for (int i = 0; i < lights->count; i++) {
        values[i] = brdf->evaluate(brdf, point, light_at(lights, i));
    }
}
