// What to bake, as plain structs. Reading a config opens no file.
#pragma once

#include "core/environment/environment.h"
#include "core/fit/fit.h"
#include "formats/emit/language.h"
#include "formats/image/encode.h"
#include "tool/compare/convergence.h"
#include "tool/config/setting.h"
#include "tool/config/source_config.h"
#include "tool/presets/environment_preset.h"
#include "tool/presets/preset.h"

enum {
    CONFIG_VERSION = 1,
    MAX_CONFIG_BYTES = 1 << 20,
    MAX_ITEMS = 256,       // Of each of luts, fits and environments.
    MAX_ITEM_OUTPUTS = 64, // In one list.
};

// Bounds a config's memory: the texels of all tables and cubemaps, plus a copy for each image file.
#define MAX_CONFIG_TEXELS 0x1p29

struct OutputFile; // See pipeline/file_set.h.

// Each `setting` below is the place in the config or the flag, for error messages.
typedef struct Output {
    const Setting *setting;
    const char *path;           // Relative to the output folder.
    const Language *language;   // NULL for an image.
    const Container *container; // An engine's own file, if it is one; `image` is for its pixels.
    EncodeOptions image;
    const struct Output *texture; // The image that a lookup shader reads, if there is one.

    // The pipeline sets one of these when it plans the run.
    struct OutputFile *file;
    struct OutputFile **face_files; // For a cubemap with a file per face: [level * 6 + face].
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
    struct BrdfConfig *brdf;  // NULL for GGX.
    const PixelType *type;    // NULL: the preset's, or the format's.
    const Encoding *encoding; // NULL: linear, or what the preset gives a PNG.
    Method method;
    double tolerance; // Unless it is 0, the bake chooses the layout's size.
    double max_error; // 0 for no limit.
    Outputs outputs;
} LutConfig;

// How a fit reads an image file.
typedef enum {
    IMAGE_EITHER,
    IMAGE_TABLE,
    IMAGE_PIXELS,
} ImageKind;

typedef struct {
    const Setting *setting;
    const char *name;
    FitSpec spec;           // Without a target's text, pixels or texels: the pipeline adds those.
    const LutConfig *lut;   // NULL for other targets.
    const char *csv_path;   // Relative to the config.
    const char *image_path; // Likewise.
    const Preset *image_preset;
    struct ShaderConfig *shader; // If set, the pipeline reads the spec's model from it.
    ImageKind image_kind;
    bool logs;
    Outputs outputs;
} FitConfig;

typedef struct {
    const Setting *setting;
    const char *name;
    SourceConfig source;
    const EnvironmentPreset *preset; // Or NULL.
    EnvironmentSettings settings;    // With the preset applied.
    const char *projection_name;     // As the key has it.
    double max_error;                // 0 for no limit.
    double clamp;                    // The brightest radiance, after the scale. 0 for no limit.
    bool spread;                     // Light past a file's range moves to the texels around it.
    Outputs outputs, irradiance_outputs, skybox_outputs, harmonics_outputs;
} EnvironmentConfig;

typedef enum {
    REPORT_HTML,
    REPORT_MAPS,
} ReportKind;

typedef struct {
    const Setting *setting;
    const char *path;
    ReportKind kind;
    struct OutputFile *file; // Set by the pipeline.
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
    bool has_outside_table; // A fit that names no known target is for a table that is given later.
    ConvergenceSettings convergence;
    ReportConfig reports[MAX_ITEM_OUTPUTS];
    int report_count;
} Config;

// The config points into the settings and the arena.
bool config_read(const Setting *root, Arena *arena, Config *config, Error *error);

// The same, for fits that are compared with a table's file.
bool config_read_for_table(const Setting *root, Arena *arena, Config *config, Error *error);

// One element of "luts", whose name may be absent.
bool lut_config_read(const Setting *item, Arena *arena, LutConfig *lut, Error *error);

// What a command line knows of an output, before the config is read.
typedef struct {
    const char *path;
    CodeKind code;                   // That its list also takes, or 0 for none.
    const EnvironmentPreset *preset; // Whose containers its list takes, or NULL.
    bool is_skybox;
    const PixelType *type; // That is asked of the images, or NULL.
} OutputName;

bool output_is_image(OutputName output);

// Whether a flag is meant for this output: "type", "zstd" or "encoding" for an image, and
// "language" for code.
bool output_suits(OutputName output, const char *key, const char *value);

bool report_kind_of(const char *path, ReportKind *kind, Error *error);
