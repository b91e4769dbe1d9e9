// Describes a bake's results and the status of its output files, as text or as JSON.
#pragma once

#include "tool/pipeline/bake.h"

void summary_write_text(const Bake *bake, Buffer *out);
void summary_write_files_text(const Bake *bake, Buffer *out);

// These add members to an open JSON object.
void summary_write_json(const Bake *bake, JsonWriter *json);
void summary_write_files_json(const Bake *bake, JsonWriter *json);

// The summary of one item, from the *_summary.c file of its kind. In JSON it is one array element.
void lut_summary_text(const LutConfig *lut, const BakedLut *baked, Buffer *out);
void lut_summary_json(const LutConfig *lut, const BakedLut *baked, JsonWriter *json);

void fit_summary_text(const FitConfig *config, const BakedFit *baked, Buffer *out);
void fit_summary_json(const FitConfig *config, const BakedFit *baked, JsonWriter *json);

void environment_summary_text(const EnvironmentConfig *config, const BakedEnvironment *baked,
                              Buffer *out);
void environment_summary_json(const EnvironmentConfig *config, const BakedEnvironment *baked,
                              JsonWriter *json);
