#include "brdf/visibility.h"

#include <math.h>

static const Visibility ROWS[] = {
    {{"smith_correlated", "height-correlated Smith (Heitz 2014)"},
     .correlated = true,
     .masking_alpha = alpha_from_roughness},
    {{"smith_separable", "Smith, with masking and shadowing independent (Walter 2007)"},
     .masking_alpha = alpha_from_roughness},
    {{"smith_correlated_fast", "height-correlated Smith without its square roots"},
     .correlated = true,
     .linear = true,
     .masking_alpha = alpha_from_roughness},
    {{"schlick_ggx", "Schlick's approximation with k = alpha / 2 (Karis 2013)"},
     .linear = true,
     .masking_alpha = alpha_from_roughness},
};

const Catalog VISIBILITIES = CATALOG_OF("visibility term", ROWS);

double alpha_from_roughness(double roughness)
{
    return roughness * roughness;
}

static double smith_s(const Visibility *visibility, double alpha, double cosine)
{
    return visibility->linear ? cosine * (1 - alpha) + alpha
                              : sqrt(alpha * alpha + (1 - alpha * alpha) * cosine * cosine);
}

double visibility_evaluate(const Visibility *visibility, double masking_alpha, double n_dot_v,
                           double n_dot_l)
{
    double s_v = smith_s(visibility, masking_alpha, n_dot_v);
    double s_l = smith_s(visibility, masking_alpha, n_dot_l);
    return visibility->correlated ? 0.5 / (n_dot_l * s_v + n_dot_v * s_l)
                                  : 1 / ((n_dot_v + s_v) * (n_dot_l + s_l));
}
