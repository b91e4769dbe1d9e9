// One texel of the split-sum table, by the textbook estimator (Karis 2013).
// Put hammersley.glsl and ggx_sampling.glsl before this file.
//
// A half vector drawn with density D (n.h) gives a light direction with density
// D (n.h) / (4 v.h). Dividing the integrand D Vis (n.l) by that leaves the weight
// 4 Vis (n.l) (v.h) / (n.h), which Schlick's (1 - v.h)^5 splits between a and b.
//
// splitsum gives the same table for "importance": "ggx" and the same "samples". With 1024, the
// worst texel of a 128 x 128 table is off by up to 0.048, which is why that is not the default.

const int SMITH_CORRELATED = 0;
const int SMITH_SEPARABLE = 1;
const int SMITH_CORRELATED_FAST = 2;
const int SCHLICK_GGX = 3;

// Vis = G / (4 (n.l) (n.v)).
float visibility(int term, float n_dot_v, float n_dot_l, float alpha)
{
    vec2 cosines = vec2(n_dot_v, n_dot_l);
    vec2 s = sqrt(alpha * alpha + (1.0 - alpha * alpha) * cosines * cosines);
    if (term == SMITH_CORRELATED_FAST || term == SCHLICK_GGX) {
        s = cosines * (1.0 - alpha) + alpha;
    }
    if (term == SMITH_SEPARABLE || term == SCHLICK_GGX) {
        return 1.0 / ((n_dot_v + s.x) * (n_dot_l + s.y));
    }
    return 0.5 / (n_dot_l * s.x + n_dot_v * s.y);
}

// Returns (a, b): the reflectance is F0 a + F90 b. Needs n_dot_v > 0.
vec2 integrate_brdf(int term, float n_dot_v, float roughness, uint samples)
{
    float alpha = roughness * roughness;
    vec3 view = vec3(sqrt(1.0 - n_dot_v * n_dot_v), 0.0, n_dot_v);

    vec2 sum = vec2(0.0);
    for (uint i = 0u; i < samples; i++) {
        vec3 h = sample_ggx(hammersley(i, samples), vec3(0.0, 0.0, 1.0), alpha);
        float v_dot_h = dot(view, h);
        float n_dot_l = 2.0 * v_dot_h * h.z - n_dot_v;
        if (n_dot_l > 0.0) {
            float vis = visibility(term, n_dot_v, n_dot_l, alpha);
            float weight = 4.0 * vis * n_dot_l * v_dot_h / h.z;
            float fresnel = pow(max(1.0 - v_dot_h, 0.0), 5.0);
            sum += weight * vec2(1.0 - fresnel, fresnel);
        }
    }
    return sum / float(samples);
}
