// A function in the user's shader as the model of a fit.
#pragma once

#include "core/fit/fit.h"
#include "formats/shader/shader.h"

typedef struct {
    const char *path; // Includes are found from it. NULL follows none.
    Bytes file;       // It must outlive the model.
    const ShaderChoice *choice;
    const Target *target;
    const char *const *returns; // For a table: the channel of each result, or none to infer them.
    int return_count;
    bool is_tuned;
    const char *override_syntax, *returns_syntax; // For errors.
} ShaderModelRequest;

typedef struct {
    Model model;
    Bytes file;
    ShaderFunction function; // With one constant for each of the model's parameters.
    const char *result;      // How it was taken, as in "a, b".
} ShaderModel;

// An error leaves it to the caller to name the file.
bool shader_model_read(const ShaderModelRequest *request, Arena *arena, ShaderModel *shader,
                       Notes *notes, Error *error);

// NULL for any other model.
static inline const ShaderModel *shader_model_of(const Model *model)
{
    return model->is_from_shader ? (const ShaderModel *)model : NULL;
}
