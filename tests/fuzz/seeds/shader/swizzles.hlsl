// In the manner of a mobile renderer: packed constants, half types and an F0 that fades out.
#pragma once
#ifndef FADE_DARK_SPECULAR
#define FADE_DARK_SPECULAR 1
#endif

Texture2D PreintegratedTable;
SamplerState PreintegratedSampler;
cbuffer View : register(b0) { float4 Exposure; };

half2 FromTable(half2 UV) { return PreintegratedTable.SampleLevel(PreintegratedSampler, UV, 0).rg; }

half2 ScaleAndBias(half Roughness, half NoV)
{
    static const half4 Slope = { -0.9, -0.03, -0.5, 0.02 };
    const half4 Offset = half4(0.97, 0.05, 1.02, -0.03f);
    half4 R = Roughness * Slope + Offset;
    half Grazing = min(R.x * R.x, exp2(-8.5 * NoV)) * R.x + R.y;
    return half2(-1.03, 1.03) * Grazing + R.zw;
}

half3 AmbientSpecular(half3 SpecularColor, half Roughness, half NoV)
{
    half2 AB = ScaleAndBias(Roughness, NoV);
#if FADE_DARK_SPECULAR
    AB.y *= saturate(50.0 * SpecularColor.g);
#endif
    return SpecularColor * AB.x + AB.yyy;
}
