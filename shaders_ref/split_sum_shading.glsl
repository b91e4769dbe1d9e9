// Image-based lighting of a metallic-roughness material, with no energy lost or gained.
//
// One bounce off the microsurface reflects F0 a + b. In a white furnace that is e = a + b, and the
// missing 1 - e is light that bounces again. Scaling the lobe by 1 + F0 (1 / e - 1) restores it,
// tinted once more (Turquin 2019). What a dielectric does not reflect reaches its diffuse base.

struct Material {
    vec3 base_color;
    float metallic;
};

struct Lighting {
    vec3 radiance;   // The prefiltered cubemap, along the reflection, at the roughness's level.
    vec3 irradiance; // Irradiance / pi, along the normal.
};

// `ab` is the table's (a, b) at this n_dot_v and roughness.
vec3 specular_albedo(vec2 ab, vec3 f0)
{
    return (f0 * ab.x + ab.y) * (1.0 + f0 * (1.0 / (ab.x + ab.y) - 1.0));
}

vec3 shade(Material material, Lighting lighting, vec2 ab)
{
    vec3 coat = specular_albedo(ab, vec3(0.04));
    vec3 dielectric = coat * lighting.radiance
        + (1.0 - coat) * material.base_color * lighting.irradiance;
    vec3 metal = specular_albedo(ab, material.base_color) * lighting.radiance;

    // The albedo is not linear in F0, so blending F0 first would darken half-metals.
    return mix(dielectric, metal, material.metallic);
}
