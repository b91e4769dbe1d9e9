#include "tool/pipeline/lut_brdf.h"

#include "core/expr/unparse.h"
#include "core/integrate/own_survey.h"
#include "support/os/path.h"
#include "tool/config/brdf_config.h"
#include "tool/pipeline/shader_fit.h"

#define NOTICEABLE_DISAGREEMENT 1e-4

// Fresnel is left out by making it 1.
static const Quantity FRESNEL_QUANTITIES[] = {
    {"f0", "1", "specularColor specColor specularF0 fresnel0 reflectance0 R0 Rf0"},
    {"f90", "1", "specularF90 fresnel90 reflectance90"},
    {0},
};

static bool take_result(ShaderFunction *function, Error *error)
{
    Graph *graph = &function->graph;
    for (int i = 1; i < graph->output_count; i++) {
        if (graph->outputs[i].node != graph->outputs[0].node) {
            return FAIL_INPUT(error,
                              "%s returns %d numbers that differ, and a BRDF is one; wrap it in a "
                              "function that returns D Vis",
                              function->name, graph->output_count);
        }
    }
    graph->output_count = 1;
    graph->outputs[0].name = "brdf";
    return true;
}

static bool read_function(const char *path, const ShaderConfig *shader, Bake *bake, OwnBrdf *own,
                          Notes *notes, Error *error)
{
    Arena *arena = &bake->arena;
    ShaderRequest request = {
        read_text_file(path, MAX_SHADER_BYTES, text_decode_any_code_page, arena, error),
        &shader->choice,
        OWN_INPUTS,
        {VIEW_QUANTITIES, LIGHT_QUANTITIES, FRESNEL_QUANTITIES},
        .override_syntax = shader->setting ? "\"inputs\": {NAME: FORMULA}" : "--input NAME=FORMULA",
        .path = path,
    };
    if (!request.text) {
        return false;
    }
    // By way of a formula, so that the table is of exactly what its recipe says.
    ShaderFunction function;
    Formula formula;
    if (!shader_read(&request, arena, &function, notes, error) ||
        !shader_add_includes(bake, &function, error) || !take_result(&function, error) ||
        !formula_of_graph(&function.graph, NULL, arena, &formula, error) ||
        !own_brdf_parse(&formula, arena, own, error)) {
        return FAIL_WITHIN(error, "%s", path);
    }
    Buffer bindings = {0};
    shader_print_bindings(&function, &bindings);
    own->name = arena_printf(arena, error, "the BRDF %s:%s", path_file_name(path), function.name);
    own->bindings = arena_printf(arena, error, "%s", buffer_text(&bindings));
    bool ok = buffer_check(&bindings, error) && own->name && own->bindings;
    buffer_free(&bindings);
    return ok;
}

bool lut_brdf_read(Bake *bake, const LutConfig *lut, Error *error)
{
    BrdfConfig *brdf = lut->brdf;
    if (!brdf || brdf->own.name) {
        return true;
    }
    const char *path = shader_add_input(bake, &brdf->shader, error);
    Notes notes = {0};
    bool ok = path && read_function(path, &brdf->shader, bake, &brdf->own, &notes, error);
    notes_take(&bake->notes, brdf->shader.path, &notes);
    return ok || FAIL_LOCATED(brdf->setting, error);
}

bool lut_brdf_survey(const LutConfig *lut, Isa isa, Notes *notes, Error *error)
{
    if (!lut->brdf) {
        return true;
    }
    Notes found = {0};
    bool ok = own_brdf_survey(&lut->brdf->own, isa, &found, error);
    notes_take(notes, lut->name ? lut->name : "brdf", &found);
    return ok;
}

void lut_brdf_note_probes(const LutConfig *lut, const ProbeResult *probe, Notes *notes)
{
    if (lut->brdf && probe->max_error > NOTICEABLE_DISAGREEMENT) {
        notes_add(notes,
                  "%s: the probes disagree with the table by %.2g in %s at n_dot_v = %.3g, "
                  "roughness = %.3g; a jump, a kink or a narrow lobe away from the mirror "
                  "direction needs more \"samples\"%s",
                  lut->name ? lut->name : "brdf", probe->max_error, probe->channel->entry.name,
                  probe->where.n_dot_v, probe->where.roughness,
                  method_is_quadrature(&lut->method) ? "" : ", or \"sequence\": \"gauss\"");
    }
}
