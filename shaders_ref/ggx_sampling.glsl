// Half vectors drawn from GGX, with density D(h) (n.h) (Walter et al. 2007; Karis 2013).
//
// The share of that density within an angle theta of the normal is t / (alpha^2 + t), with
// t = tan^2 theta. Setting it to xi.y gives t = alpha^2 xi.y / (1 - xi.y).

// `xi` is in [0, 1)^2, `normal` has unit length, and alpha = roughness^2.
vec3 sample_ggx(vec2 xi, vec3 normal, float alpha)
{
    // These are in proportion to sin theta and cos theta. The usual sqrt(1 - cos^2 theta) cancels
    // to 0 on smooth surfaces.
    vec2 slope = normalize(vec2(alpha * sqrt(xi.y), sqrt(1.0 - xi.y)));
    float phi = 6.28318531 * xi.x;

    vec3 up = abs(normal.z) < 0.999 ? vec3(0.0, 0.0, 1.0) : vec3(1.0, 0.0, 0.0);
    vec3 tangent = normalize(cross(up, normal));
    vec3 bitangent = cross(normal, tangent);
    return slope.x * (cos(phi) * tangent + sin(phi) * bitangent) + slope.y * normal;
}
