// The public functions that have no result in memory.
#include "api/splitsum_call.h"
#include "tool/pipeline/pipeline.h"

const char *ss_version(void)
{
    return SPLITSUM_VERSION;
}

// The host is asked a last time before the files are written, and not after.
static bool bake_config(Bake *bake, const void *path, void *result, Error *error)
{
    (void)result;
    return bake_load(bake, path, error) && pipeline_run(bake, error) &&
           compute_check(&bake->options.compute, error) &&
           (bake->options.only_check ? file_set_check(&bake->files, &bake->notes, error)
                                     : file_set_write(&bake->files, (LastStep){0}, error));
}

ss_status ss_bake(const char *config_path, const ss_options *options, ss_error *error)
{
    ss_status status;
    call_run((Request){bake_config, .argument = config_path}, options, &status, error);
    return status;
}
