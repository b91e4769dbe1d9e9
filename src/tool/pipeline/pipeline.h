// Runs a config: tables, then fits, environments and reports.
#pragma once

#include "tool/pipeline/bake.h"

// Makes every output of bake->config in memory, for file_set_write or file_set_check.
bool pipeline_run(Bake *bake, Error *error);
