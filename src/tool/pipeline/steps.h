// The steps that pipeline.c runs. Each *_plan declares an item's files and checks its inputs. All
// plans run before the first *_step, which computes the item and fills its files.
#pragma once

#include "tool/pipeline/bake.h"
#include "tool/report/report.h"

bool lut_plan(Bake *bake, int index, Error *error);
bool lut_step(Bake *bake, int index, Error *error);

// Integrates a table and checks it against its max_error. It fills no file.
bool lut_integrate(const LutConfig *lut, const Compute *compute, Arena *arena, BakedLut *baked,
                   Notes *notes, Error *error);

bool fit_plan(Bake *bake, int index, Error *error);
bool fit_step(Bake *bake, int index, Error *error);

bool environment_plan(Bake *bake, int index, Error *error);
bool environment_step(Bake *bake, int index, Error *error);

// The parts of that step which touch no file.
bool environment_filter(const EnvironmentConfig *config, Image *picture,
                        const EnvironmentContext *context, BakedEnvironment *baked, Error *error);
bool environment_check_limit(const EnvironmentConfig *config, const Environment *environment,
                             Error *error);

bool reports_plan(Bake *bake, Error *error);
bool reports_step(Bake *bake, Error *error);
bool report_fill(const Report *report, ReportKind kind, const Compute *compute, OutputFile *file,
                 Error *error);

// The table as stored by the image file that moves a value the most. `*output` is NULL if none
// does.
bool lut_round_to_coarsest_file(const LutConfig *lut, const Table *table, Arena *arena,
                                Table *stored, const Output **output, Error *error);
