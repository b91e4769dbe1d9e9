// Two rows of spheres, gold and red plastic, with roughness from 0 at the left to 1 at the right.
// index.html puts the files that splitsum wrote before this one.

uniform highp samplerCube sky;
uniform highp sampler2D dfg;
uniform float turn; // Of the camera about +Y, in radians.

in vec2 position; // x runs from -2.7 to 2.7, and y from -1.2 to 1.2. A sphere's cell is 1 wide.
out vec4 pixel;

const vec3 GOLD = vec3(1.0, 0.71, 0.29);
const vec3 RED = vec3(0.45, 0.012, 0.008);
const float RADIUS = 0.45;
const float EXPOSURE = 0.6;

dfg_values brdf_values(float n_dot_v, float roughness)
{
#ifdef FORMULA
    vec2 ab = env_brdf(clamp(n_dot_v, 0.0, 1.0), roughness);
    return dfg_values(ab.x, ab.y, ab.x + ab.y);
#else
    return dfg_lookup(dfg, n_dot_v, roughness);
#endif
}

vec3 shade(vec3 normal, vec3 view, vec3 color, bool is_metal, float roughness)
{
    // The rougher the surface, the more its reflection leans toward the normal.
    vec3 direction = mix(reflect(-view, normal), normal, roughness * roughness);

    // The split sum: the light around that direction, times the share that the surface reflects.
    vec3 radiance = textureLod(sky, direction, sky_mip(roughness)).rgb;
    vec3 f0 = is_metal ? color : vec3(0.04);
    vec3 reflectance = dfg_specular(brdf_values(dot(normal, view), roughness), f0);

    // What a non-metal does not reflect reaches its diffuse base.
    vec3 diffuse = is_metal ? vec3(0.0) : (1.0 - reflectance) * color * sky_irradiance(normal);
    return radiance * reflectance + diffuse;
}

// Narkowicz's fit of the ACES tone curve, and then gamma 2.2.
vec3 display(vec3 light)
{
    vec3 x = EXPOSURE * light;
    return pow(x * (2.51 * x + 0.03) / (x * (2.43 * x + 0.59) + 0.14), vec3(1.0 / 2.2));
}

void main()
{
    mat3 to_world = mat3(cos(turn), 0, -sin(turn), 0, 1, 0, sin(turn), 0, cos(turn));
    vec3 background = textureLod(sky, to_world * vec3(position.x, position.y + 0.85, -2.5), 0.0).rgb;

    // Every sphere is seen along the same direction, so that only its material differs.
    vec2 centre = vec2(clamp(round(position.x), -2.0, 2.0), position.y > 0.0 ? 0.5 : -0.5);
    vec2 offset = (position - centre) / RADIUS;
    vec3 normal = normalize(vec3(offset, sqrt(max(1.0 - dot(offset, offset), 0.0))));
    bool is_metal = centre.y > 0.0;
    float roughness = (centre.x + 2.0) / 4.0;
    vec3 light = shade(to_world * normal, to_world[2], is_metal ? GOLD : RED, is_metal, roughness);

    float coverage = clamp(0.5 + (1.0 - length(offset)) * RADIUS / fwidth(position.x), 0.0, 1.0);
    pixel = vec4(mix(display(background), display(light), coverage), 1.0);
}
