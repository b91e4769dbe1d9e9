// The receiver's depth across a shadow filter's footprint, so that wide filters need no large bias.
// For fragment shaders, in uniform control flow.
//
// Screen-space derivatives give the Jacobian J = d(u, v) / d(x, y) of the shadow map's coordinates,
// and (dz/dx, dz/dy). By the chain rule, (dz/du, dz/dv) = (dz/dx, dz/dy) J^-1. On a plane z is
// linear in u and v, under perspective too, so this is exact.

// `shadow` is (u, v, z), after the division by w.
vec2 shadow_depth_gradient(vec3 shadow)
{
    vec3 by_x = dFdx(shadow);
    vec3 by_y = dFdy(shadow);
    float area = by_x.x * by_y.y - by_x.y * by_y.x; // The determinant of J.

    // Edge-on to the light, a pixel covers a line of the map and J has no inverse. The limit is on
    // the footprint's shape, and so holds at any distance and resolution.
    if (abs(area) <= 1e-4 * (dot(by_x.xy, by_x.xy) + dot(by_y.xy, by_y.xy))) {
        return vec2(0.0);
    }
    return vec2(by_x.z * by_y.y - by_y.z * by_x.y, by_y.z * by_x.x - by_x.z * by_y.x) / area;
}

// The depth to compare with the shadow map's at shadow.xy + offset.
float shadow_depth_at(vec3 shadow, vec2 gradient, vec2 offset)
{
    return shadow.z + dot(gradient, offset);
}
