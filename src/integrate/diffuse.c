#include "integrate/diffuse.h"

#include "brdf/fresnel.h"

// Around the azimuth, k averages to k0 + k1 l, and k^2 to the square of that plus spread (1 - l^2).
// What is left is a polynomial in l, so the cosine-weighted mean has a closed form.
double unity_diffuse_albedo(Surface surface)
{
    // The means of l^n (1 - l)^5: 2 (n + 1)! 5! / (n + 7)!
    static const double moments[3] = {1.0 / 21, 1.0 / 84, 1.0 / 252};

    double v = surface.n_dot_v;
    double k0 = surface.roughness - 0.5;
    double k1 = surface.roughness * v;
    double spread = surface.roughness * surface.roughness * (1 - v * v) / 2;

    double view_term = k0 + k1 * 2 / 3;
    double light_term = k0 * moments[0] + k1 * moments[1];
    double both = (k0 * k0 + spread) * moments[0] + 2 * k0 * k1 * moments[1] +
                  (k1 * k1 - spread) * moments[2];
    return (1 + light_term + schlick_weight(v) * (view_term + both)) / UNITY_DIFFUSE_NORMALISATION;
}
