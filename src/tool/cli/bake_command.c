#include "tool/cli/commands.h"
#include "tool/cli/summary.h"
#include "tool/pipeline/pipeline.h"

static const Option ROWS[] = {
    {{"-o", "the folder for outputs, in place of output_dir"}, .value = "DIR"},
};
static const Catalog OWN_OPTIONS = CATALOG_OF("option", ROWS);

bool bake_and_summarise(Run *run, Error *error)
{
    bool ok = pipeline_run(&run->bake, error);
    if (run->json) {
        summary_write_json(&run->bake, run->json);
    } else {
        summary_write_text(&run->bake, &run->out);
    }
    return ok;
}

static bool run_bake(Run *run, Error *error)
{
    run->bake.options.output_dir = flag_value(&run->arguments, "-o");
    return bake_load(&run->bake, run->arguments.operands.items[0], error) &&
           bake_and_summarise(run, error);
}

const Command BAKE_COMMAND = {
    {"bake", "run a config: tables, fits, environments and reports"},
    .usage = "CONFIG [-o DIR] [--check] [--depfile FILE]",
    .example = "configs/default.json",
    .option_groups = {&OWN_OPTIONS, &BUILD_OPTIONS},
    .min_operands = 1,
    .max_operands = 1,
    .run = run_bake,
};
