#include <float.h>
#include <math.h>

#include "formats/emit/code.h"
#include "formats/emit/environment_code.h"
#include "formats/emit/json_file.h"
#include "formats/emit/map_lookup.h"

static void write_json(const MipChain *chain, JsonWriter *json)
{
    json_string(json, "mip_mapping", chain->mapping ? chain->mapping->entry.name : "list");
    json_begin_array(json, "roughness_of_level");
    for (int level = 0; level < chain->level_count; level++) {
        json_number(json, NULL, mip_roughness(chain, level));
    }
    json_end_array(json);
}

// Each step between two levels adds its share, so the function needs no branch or array.
static void print_steps(Code *code, const MipChain *chain)
{
    for (int level = 1;
         level < chain->level_count && chain->listed[level] > chain->listed[level - 1]; level++) {
        double from = chain->listed[level - 1];
        code_print(code, "%ssaturate(%s", level > 1 ? " + " : "",
                   from > 0 ? "(roughness - " : "roughness");
        if (from > 0) {
            code_number(code, (float)from);
            code_print(code, ")");
        }
        code_print(code, " / ");
        code_number(code, fmaxf((float)(chain->listed[level] - from), FLT_MIN));
        code_print(code, ")");
    }
}

bool emit_mip_mapping(const EnvironmentSettings *settings, EncodingId encoding, const char *name,
                      const Language *language, Buffer *out, Error *error)
{
    const MipChain *chain = &settings->mips;
    if (!language_check(language, CODE_ENVIRONMENT, error)) {
        return false;
    }
    if (language->id == LANGUAGE_JSON) {
        JsonWriter json = json_file_begin(name, out);
        write_json(chain, &json);
        return json_file_finish(&json, error);
    }
    Code code = code_begin(language, name, "the mip mapping of a prefiltered environment");
    Buffer levels = {0};
    for (int level = 0; level < chain->level_count; level++) {
        buffer_printf(&levels, "%s%.4g", level > 0 ? ", " : "roughness ",
                      mip_roughness(chain, level));
    }
    code_heading_from(&code, "Levels:", &levels);
    if (settings->lobe->min_roughness > 0) {
        code_heading(&code, "Lobe:", "%s: %s.", settings->lobe->entry.name,
                     settings->lobe->entry.summary);
    }
    code_heading(&code, "Returns:",
                 settings->projection == CUBE_PROJECTION
                     ? "the level to sample the cubemap at, with trilinear filtering."
                     : "the level to sample the map at.");

    code_print(&code, "float @_mip(float perceptual_roughness)\n{\n"
                      "    float roughness = saturate(perceptual_roughness);\n    return ");
    if (!chain->mapping && chain->listed[0] == chain->listed[chain->level_count - 1]) {
        code_print(&code, "roughness * 0.0");
    } else if (chain->mapping) {
        code_print(&code, "%s * %d.0", chain->mapping->expression, mip_last_mapped_level(chain));
    } else {
        print_steps(&code, chain);
    }
    code_print(&code, ";\n}\n");
    print_map_lookup(&code, settings, encoding);
    return code_finish(&code, "mip", out, error);
}
