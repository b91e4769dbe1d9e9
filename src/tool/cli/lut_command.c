#include "tool/cli/flag_config.h"
#include "tool/cli/shader_flags.h"
#include "tool/config/brdf_config.h"

static const Option ROWS[] = {
    {{"-o", "an output; its extension picks the format"},
     .value = "FILE",
     .role = ROLE_OUTPUT,
     .code = CODE_LOOKUP,
     .repeats = true},
    {{"--preset", "an engine's conventions, as defaults (gltf)"},
     .value = "NAME",
     .role = ROLE_KEY,
     .key = "preset"},
    {{"--size", "1 to 4096 texels a side"}, .value = "N|WxH", .role = ROLE_KEY, .key = "size"},
    {{"--tolerance", "in place of --size: the largest error that a shader may sample"},
     .value = "X",
     .role = ROLE_KEY,
     .key = "tolerance"},
    {{"--visibility", "the visibility term"},
     .value = "NAME",
     .role = ROLE_KEY,
     .key = "visibility"},
    {{"--brdf", "your own D Vis in place of GGX: a formula, or a shader's FILE[:FUNCTION]"},
     .value = "BRDF",
     .role = ROLE_KEY,
     .key = "brdf"},
    {{"--input", "what an input of that function is, as in r=alpha"},
     .value = "NAME=FORMULA",
     .repeats = true},
    {{"--channels", "what goes to R, G, B and A"},
     .value = "a,b",
     .role = ROLE_KEY,
     .key = "channels",
     .takes_list = true},
    {{"--ior", "for glass: one index of refraction, or a slice for each of a list"},
     .value = "X[,X]",
     .role = ROLE_KEY,
     .key = "ior",
     .takes_list = true},
    {{"--min-n-dot-v", "texels below this hold the values there"},
     .value = "X",
     .role = ROLE_KEY,
     .key = "min_n_dot_v"},
    {{"--x", "what runs along a row"}, .value = "AXIS", .role = ROLE_KEY, .key = "x"},
    {{"--y", "what runs down a column"}, .value = "AXIS", .role = ROLE_KEY, .key = "y"},
    {{"--grid", "centers or ends"}, .value = "NAME", .role = ROLE_KEY, .key = "grid"},
    {{"--flip-y", "the first row has the largest y; --flip-y=false undoes a preset's"},
     .role = ROLE_KEY,
     .key = "flip_y"},
    {{"--texel-values", "exact, or fitted to make bilinear lookups closest"},
     .value = "NAME",
     .role = ROLE_KEY,
     .key = "texel_values"},
    {{"--sequence", "hammersley, stratified, random or gauss"},
     .value = "NAME",
     .role = ROLE_KEY,
     .key = "sequence"},
    {{"--importance", "ggx_visible, ggx or uniform"},
     .value = "NAME",
     .role = ROLE_KEY,
     .key = "importance"},
    {{"--samples", "for each texel"}, .value = "N", .role = ROLE_KEY, .key = "samples"},
    {{"--seed", "of stratified and random points"}, .value = "N", .role = ROLE_KEY, .key = "seed"},
    {{"--encoding", "linear, srgb, gamma or rgbd"},
     .value = "NAME",
     .role = ROLE_KEY,
     .key = "encoding"},
};
static const Catalog OWN_OPTIONS = CATALOG_OF("option", ROWS);

static bool read_shader_inputs(Run *run, Error *error)
{
    BrdfConfig *brdf = run->bake.config.luts[0].brdf;
    if (!brdf || !brdf->shader.path) {
        return !flag_value(&run->arguments, "--input") ||
               FAIL_INPUT(error, "--input is for a shader; name one with --brdf FILE[:FUNCTION]");
    }
    return shader_flags_read_inputs(&run->arguments, &run->bake.arena, &brdf->shader.choice, error);
}

static bool run_lut(Run *run, Error *error)
{
    return config_from_flags(run, "luts", "dfg", error) && read_shader_inputs(run, error) &&
           bake_and_summarise(run, error);
}

const Command LUT_COMMAND = {
    {"lut", "bake one split-sum table"},
    .usage = "[--preset NAME] [--size N|WxH] -o FILE...",
    .example = "--preset bevy -o dfg.ktx2 dfg.wgsl",
    .option_groups = {&OWN_OPTIONS, &OUTPUT_OPTIONS, &NAME_OPTIONS, &ERROR_OPTIONS, &BUILD_OPTIONS},
    .run = run_lut,
};
