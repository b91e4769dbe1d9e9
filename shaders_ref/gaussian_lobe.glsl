// Unreal's Gaussian stand-in for the Blinn-Phong lobe (n.h)^power.
//
// Its width is the distance from n.h = 1 to where Blinn-Phong has fallen to 0.04.

float gaussian_lobe(float n_dot_h, float power)
{
    float spread = (1.0 - n_dot_h) / (1.0 - pow(0.04, 1.0 / power));
    return exp(-spread * spread);
}

// Scales the lobe so that, lit along the normal, it reflects 1. This is Narkowicz's straight line
// through powers 1 to 512, which is 42% low at 1 and 7% low at 16. A fit to the target
// gaussian_specular_norm gives it, or a closer one.
float gaussian_normalisation(float power)
{
    return 0.17287429 + 0.01388682 * power;
}
