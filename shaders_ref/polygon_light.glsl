// A polygon of even radiance, on GGX and on a Lambertian base, by linearly transformed cosines
// (Heitz, Dupuy, Hill and Neubelt 2016). docs/area-lights.md explains the method and its two
// tables, the presets ltc_matrix and ltc_magnitude.
//
// The polygon is flat and convex. It lights the side from which its corners run counter-clockwise.

#ifndef POLYGON_CORNERS
#define POLYGON_CORNERS 4
#endif

// Where both tables are read. Their outermost texels' centres stand at 0 and 1.
vec2 ltc_table_uv(float n_dot_v, float roughness, vec2 size)
{
    vec2 position = vec2(roughness, sqrt(1.0 - clamp(n_dot_v, 0.0, 1.0)));
    return (position * (size - 1.0) + 0.5) / size;
}

// From the world to the tables' frame: the normal is +Z, and the viewer is in XZ, toward +X.
mat3 ltc_frame(vec3 normal, vec3 view)
{
    vec3 across = cross(normal, view);
    if (dot(across, across) < 1e-8) { // Head-on, the lobe is round and any tangent will do.
        across = cross(normal, abs(normal.x) < 0.5 ? vec3(1, 0, 0) : vec3(0, 1, 0));
    }
    vec3 tangent = normalize(cross(across, normal));
    return transpose(mat3(tangent, cross(normal, tangent), normal));
}

// One edge's term of Lambert's formula: its angle, times the height of its plane's normal.
float edge_form_factor(vec3 from, vec3 to)
{
    vec3 pole = cross(to, from);
    float sine = length(pole);
    return sine > 0.0 ? atan(sine, dot(from, to)) * pole.z / (6.28318531 * sine) : 0.0;
}

// The integral of max(z, 0) / pi over the polygon, once it has been transformed. The part below
// z = 0 is cut off, and the cut becomes an edge.
float polygon_form_factor(mat3 transform, vec3 corners[POLYGON_CORNERS])
{
    float sum = 0.0;
    vec3 sinks = vec3(0), rises = vec3(0);
    vec3 from = normalize(transform * corners[POLYGON_CORNERS - 1]);
    for (int i = 0; i < POLYGON_CORNERS; i++) {
        vec3 to = normalize(transform * corners[i]);
        vec3 crossing = from * abs(to.z) + to * abs(from.z);
        if (from.z > 0.0 && to.z > 0.0) {
            sum += edge_form_factor(from, to);
        } else if (from.z > 0.0) {
            sinks = crossing;
            sum += edge_form_factor(from, sinks);
        } else if (to.z > 0.0) {
            rises = crossing;
            sum += edge_form_factor(rises, to);
        }
        from = to;
    }
    return max(sum + edge_form_factor(sinks, rises), 0.0);
}

// Multiply each result by the light's radiance. `corners` are relative to the shaded point, and
// `matrix` and `magnitude` are the tables' values at ltc_table_uv.
vec3 polygon_specular(mat3 frame, vec3 corners[POLYGON_CORNERS], vec4 matrix, vec4 magnitude, vec3 f0)
{
    mat3 to_cosine = mat3(matrix.x, 0, matrix.y, 0, 1, 0, matrix.z, 0, matrix.w);
    vec3 albedo = f0 * magnitude.x + (1.0 - f0) * magnitude.y;
    return albedo * polygon_form_factor(to_cosine * frame, corners);
}

vec3 polygon_diffuse(mat3 frame, vec3 corners[POLYGON_CORNERS], vec3 albedo)
{
    return albedo * polygon_form_factor(frame, corners);
}
