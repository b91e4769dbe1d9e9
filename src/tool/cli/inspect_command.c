#include "tool/cli/commands.h"
#include "tool/pipeline/table_file.h"

static bool run_inspect(Run *run, Error *error)
{
    const char *path = run->arguments.operands.items[0];
    TableReader reader = {&run->bake.options.compute, &run->bake.arena, &run->bake.notes};
    Inspection inspection;
    if (!table_file_inspect(&reader, path, &inspection, error)) {
        return false;
    }
    if (run->json) {
        inspection_write_json(&inspection, path, run->json);
    } else {
        inspection_write_text(&inspection, path, &run->out);
    }
    return inspection.identified || FAIL_CHECK(error, "%s: not identified", path);
}

const Command INSPECT_COMMAND = {
    {"inspect", "tell what a table is, and what is wrong with it, from its pixels"},
    .usage = "LUT",
    .example = "brdf_lut.png",
    .min_operands = 1,
    .max_operands = 1,
    .run = run_inspect,
};
