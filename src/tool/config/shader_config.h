// A function in the user's shader, as a config or a command line names it.
#pragma once

#include "formats/shader/shader.h"
#include "tool/config/setting.h"

typedef struct ShaderConfig {
    const Setting *setting; // NULL if it comes from flags.
    const char *path;       // Relative to the config.
    ShaderChoice choice;
    const char *returns[MAX_OUTPUTS];
    int return_count;
    const char *tuned_path;        // Where to write it with the fitted constants, or NULL.
    struct OutputFile *tuned_file; // Set by the pipeline.
} ShaderConfig;

// A formula, which may be written as a bare number.
bool read_text_or_number(const Setting *setting, Arena *arena, const char **text, Error *error);

// Reads "shader", "function" and "inputs". The caller checks the object's keys.
bool shader_config_read(const Setting *setting, Arena *arena, ShaderConfig *shader, Error *error);

// A fit's "model" that has "shader". NULL on failure.
ShaderConfig *shader_model_config_read(const Setting *setting, Arena *arena, Error *error);

// Whether anything but the path and the function is given.
bool shader_config_has_options(const ShaderConfig *shader);

// Whether a word is FILE or FILE:FUNCTION, and not a model's name or a formula.
bool names_shader_file(const char *word);

// Sets the path and the function from FILE or FILE:FUNCTION.
bool shader_config_split(const char *word, Arena *arena, ShaderConfig *shader, Error *error);
