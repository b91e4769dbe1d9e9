// A specular lobe as an engine might have it: Beckmann's distribution, with Walter's rational fit
// of Smith's masking (Walter et al. 2007), and a floor under the roughness.
const float PI = 3.14159265359;

float beckmann(float NoH, float alpha)
{
    float cos2 = NoH * NoH;
    float spread = alpha * alpha * cos2;
    return exp((cos2 - 1.0) / spread) / (PI * spread * cos2);
}

float masking(float cosine, float alpha)
{
    float a = cosine / (alpha * sqrt(1.0 - cosine * cosine));
    return a < 1.6 ? (3.535 * a + 2.181 * a * a) / (1.0 + 2.276 * a + 2.577 * a * a) : 1.0;
}

float specular(float NoV, float NoL, float NoH, float perceptualRoughness)
{
    float alpha = max(perceptualRoughness * perceptualRoughness, 0.002);
    return beckmann(NoH, alpha) * masking(NoV, alpha) * masking(NoL, alpha) / (4.0 * NoV * NoL);
}
