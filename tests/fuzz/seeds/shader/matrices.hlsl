// A ratio of polynomials as matrices, with out parameters, casts and HLSL's silent conversions.
#define real float
#define real3 float3
#define POW2(x) ((x) * (x))
#define POW3(x) \
    (POW2(x) * (x))

void Accumulate(inout real total, in real term, real weight) { total += term * weight; }

void RationalTerms(real NdotV, real alpha, out real scale, out real bias)
{
    float4 X = float4(1.0, NdotV, POW2(NdotV), POW3(NdotV));
    float4 Y = { 1, alpha, POW2(alpha), POW3(alpha) };
    float2x2 M1 = float2x2(0.9, -0.85, 0.3, -0.25);
    float3x3 M2 = { { 1.0, 2.5, 9.0 }, { 12.0, 3.5, 20.0 }, { 6.0, 1.5, 30.0 } };
    float2x3 M3 = float2x3(float3(0.1, 1.7, -0.8), 0.4, -0.6, 0.2);
    bias = dot(mul(M1, X.xy), Y.xy) * rcp(dot(mul(M2, X.xyw), Y.xyw));
    real3 row = mul(Y.xy, M3);
    scale = (real)0;
    [unroll] for (int i = 0; i < 3; ++i)
        Accumulate(scale, row[i], X[i]);
    [branch] if (alpha < 0.05 && !(NdotV > 0.5))
    {
        scale = lerp(scale, 1 - bias, 0.3);
        return;
    }
    else if (NdotV >= 0.9) bias -= 0.02 * M1[1][0] * frac(NdotV * 1.05);
    scale = mad(scale, 0.9, 0.1 * rsqrt(1 + 7 / 2 * alpha) * (3 / 2));
    bias += 0.01 * fmod(NdotV + 0.52, 0.3) * (NdotV < 0.7) * log10(2 + alpha);
}
