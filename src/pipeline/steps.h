// The steps of a bake. Planning declares an item's files and refuses what it can before any work.
#pragma once

#include "pipeline/bake.h"
#include "report/report.h"

bool lut_plan(Bake *bake, int index, Error *error);
bool lut_step(Bake *bake, int index, Error *error);

// Stage 3 and its gate, without the files.
bool lut_integrate(const LutConfig *lut, const Compute *compute, Arena *arena, BakedLut *baked,
                   Error *error);

bool fit_plan(Bake *bake, int index, Error *error);
bool fit_step(Bake *bake, int index, Error *error);

bool environment_plan(Bake *bake, int index, Error *error);
bool environment_step(Bake *bake, int index, Error *error);

bool reports_plan(Bake *bake, Error *error);
bool reports_step(Bake *bake, Error *error);
bool report_fill(const Report *report, ReportKind kind, const Compute *compute, Parcel *parcel,
                 Error *error);

// Declares an input that the config names, and returns its path from the current folder, or NULL.
const char *bake_add_input(Bake *bake, const char *path, Error *error);

// Declares an output, and makes it `*first` if that is still NULL.
bool bake_add_output(Bake *bake, const Setting *setting, const char *path, Parcel **first,
                     Error *error);
bool bake_add_outputs(Bake *bake, const Outputs *outputs, Parcel **first, Error *error);

// Puts the item's place and name before the error's message.
bool fail_item(const Setting *item, const char *name, Error *error);

// A text file, as UTF-8 in the arena, or NULL.
typedef char *TextDecoder(Bytes bytes, Arena *arena, Error *error);
char *read_text_file(const char *path, uint64_t max_size, TextDecoder *decode, Arena *arena,
                     Error *error);
