// In the manner of a scriptable pipeline: a struct of surface data, overloads, and vectors N and V.
struct SurfaceData
{
    half3 albedo;
    half3 specularColor;
    half perceptualSmoothness, occlusion;
};

float Pow4(float x) { x *= x; return x * x; }
float2 Pow4(float2 x) { return x * x * x * x * 0.9; }

half3 EnvironmentSpecular(SurfaceData surface, float3 normalWS, float3 viewDirectionWS)
{
    half NoV = saturate(dot(normalWS, viewDirectionWS));
    half2 powers = Pow4(half2(1.0 - NoV, 1.0 - surface.perceptualSmoothness));
    min16float reduction = 1.0 / (0.9 * powers.y + 1.0);
    half grazing = saturate(0.8 * surface.perceptualSmoothness + 0.1);
    float3 r = reflect(-viewDirectionWS, normalWS);
    half fresnel = all(powers > 0.01) ? powers.x : Pow4(1.0 - dot(r, normalize(normalWS)));
    return reduction * lerp(surface.specularColor, grazing.xxx, fresnel);
}
