// The names that engines and papers use.
#include "formats/shader/shader.h"

const Quantity VIEW_QUANTITIES[] = {
    {"n_dot_v", "n_dot_v",
     "NoV VoN NdotV VdotN NdV dotNV dotVN NV cosNV cosV cosThetaV cosThetaO clampedNdotV "
     "NdotVClamped NdotVUnclamped"},
    {"roughness", "roughness", "rough perceptualRoughness roughnessPerceptual"},
    {"alpha", "roughness * roughness",
     "alphaRoughness roughnessAlpha alphaG ggxAlpha roughnessSquared"},
    {"alpha2", "roughness^4", "a2 alphaSq alphaSqr alphaSquared alphaRoughnessSq"},
    {"gloss", "1 - roughness", "glossiness smoothness perceptualSmoothness"},
    // Frostbite's linear roughness is the perceptual one, and Filament's was alpha.
    {"linear_roughness", NULL, "roughnessLinear roughness2 roughnessSq"},
    {"N", "N", "normal normalWS worldNormal normalDir"},
    {"V", "V", "view viewDir viewDirWS viewDirection viewDirectionWS toEye wo"},
    {0},
};

const Quantity LIGHT_QUANTITIES[] = {
    {"n_dot_l", "n_dot_l",
     "NoL LoN NdotL LdotN NdL dotNL dotLN NL cosNL cosL cosThetaL cosThetaI clampedNdotL"},
    {"n_dot_h", "n_dot_h", "NoH HoN NdotH HdotN NdH dotNH NH cosNH cosH cosThetaH"},
    {"v_dot_h", "v_dot_h", "VoH HoV VdotH HdotV VdH dotVH VH cosVH cosThetaD"},
    {"l_dot_h", "v_dot_h", "LoH HoL LdotH HdotL LdH dotLH LH cosLH"},
    {"v_dot_l", "2 * v_dot_h * v_dot_h - 1", "VoL LoV VdotL LdotV dotVL dotLV VL LV"},
    {"L", "L", "light lightDir lightDirWS lightDirection lightDirectionWS toLight wi"},
    {"H", "H", "halfDir halfVec halfVector halfway halfwayDir halfDirection wh"},
    {0},
};
