// What to bake, as plain structs. Reading a config opens no file.
#pragma once

#include "compare/convergence.h"
#include "config/setting.h"
#include "emit/language.h"
#include "engine/preset.h"
#include "environment/environment.h"
#include "fit/fit.h"
#include "image/encode.h"

enum {
    CONFIG_VERSION = 1,
    MAX_CONFIG_BYTES = 1 << 20,
    MAX_ITEMS = 256,       // Of each of luts, fits and environments.
    MAX_ITEM_OUTPUTS = 64, // In one list.
};

// Over a whole config: the texels of its tables and cubemaps, counted again for each image file.
#define MAX_CONFIG_TEXELS 0x1p29

// Each `setting` below says where the thing was asked for, for messages.
typedef struct Output {
    const Setting *setting;
    const char *path;         // Relative to the output folder.
    const Language *language; // NULL for an image.
    EncodeOptions image;
    const struct Output *texture; // The image that a lookup shader reads, if there is one.
} Output;

typedef struct {
    Output *items;
    int count;
} Outputs;

typedef struct {
    const Setting *setting;
    const char *name;
    const Preset *preset;
    Layout layout;
    const PixelType *type;    // NULL: the preset's, or the format's.
    const Encoding *encoding; // NULL: linear, or what the preset gives a PNG.
    Method method;
    double max_error; // 0 for no limit.
    Outputs outputs;
} LutConfig;

typedef struct {
    const Setting *setting;
    const char *name;
    FitSpec spec;         // A CSV target's text is yet to be read.
    const LutConfig *lut; // NULL for other targets.
    const char *csv_path; // Relative to the config.
    bool logs;
    Outputs outputs;
} FitConfig;

typedef struct {
    const Setting *setting;
    const char *name;
    const char *source; // Relative to the config.
    EnvironmentSettings settings;
    double max_error; // 0 for no limit.
    Outputs outputs, irradiance_outputs, harmonics_outputs;
} EnvironmentConfig;

typedef enum {
    REPORT_HTML,
    REPORT_MAPS,
} ReportKind;

typedef struct {
    const Setting *setting;
    const char *path;
    ReportKind kind;
} ReportConfig;

typedef struct {
    const char *output_dir; // Relative to the config.
    LutConfig *luts;
    int lut_count;
    FitConfig *fits;
    int fit_count;
    EnvironmentConfig *environments;
    int environment_count;
    bool has_convergence;
    ConvergenceSettings convergence;
    ReportConfig reports[MAX_ITEM_OUTPUTS];
    int report_count;
} Config;

// The config points into the settings and the arena.
bool config_read(const Setting *root, Arena *arena, Config *config, Error *error);

// One element of "luts", whose name may be absent.
bool lut_config_read(const Setting *item, Arena *arena, LutConfig *lut, Error *error);

bool report_kind_of(const char *path, ReportKind *kind, Error *error);
