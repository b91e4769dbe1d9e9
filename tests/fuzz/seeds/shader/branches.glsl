/* In the manner of a physically based library: early returns, tables of constants, matrices.
   vec2 commentedOut(float NoV) { return vec2(0.0); } */
const int TERMS = 4;
const float KNEE = 0.25;
const vec2 POLYNOMIAL[TERMS] = vec2[](vec2(0.3, 0.6), vec2(1.9, -2.1), vec2(-2.0, 2.4), vec2(0.75, -0.9));

vec2 horner(float x);

float falloff(float alpha) {
    if (alpha < KNEE) return 1.0 - 0.4 * alpha;
    if (alpha < 2.0 * KNEE) {
        float t = smoothstep(KNEE, 0.5, alpha);
        if (t > 0.5) { return mix(0.9, 0.7, t); }
        alpha *= 0.95;
    }
    return inversesqrt(1.0 + 5.0 * pow(alpha, 2.5));
}

vec2 prefilteredDFG(float NoV, float perceptualRoughness) {
    float alpha = perceptualRoughness * perceptualRoughness;
    vec2 dfg = horner(NoV) * falloff(alpha);
    mat2 tilt = mat2(0.98, 0.03, -0.05, 0.9);
    {
        float alpha = 0.1; // Hides the outer one.
        dfg = tilt * dfg + alpha * (dfg * mat2x2(vec2(0.1, 0.2), vec2(0.3, -0.4)));
    }
    dfg *= tilt * mat2(1.05);
    bvec2 low = lessThan(dfg, vec2(0.35, 0.05));
    dfg = mix(dfg, dfg * 1.1, low);
    if (any(low) || NoV > 0.8)
        dfg.y += 0.01 * alpha;
    else
        dfg.x -= 0.02 * length(cross(vec3(dfg, NoV), vec3(0.1, 0.2, alpha)));
    return dfg + 0.01 * vec2(mod(-NoV, 0.41), sign(NoV - 0.47) * tanh(alpha));
}

vec2 horner(float x) {
    vec2 sum = vec2(0);
    for (int i = TERMS - 1; i >= 0; i--) {
        sum = sum * x + POLYNOMIAL[i];
    }
    return sum;
}
