#include "core/brdf/visibility.h"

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

// The rows take its address, so it needs this one copy.
extern double alpha_from_roughness(double roughness); // NOLINT(readability-redundant-declaration)
