#include "tool/pipeline/shader_fit.h"

#include "formats/shader/model.h"
#include "formats/shader/rewrite.h"

static bool read_file(const char *path, Arena *arena, Bytes *bytes, Error *error)
{
    FileView file;
    if (!file_open(path, MAX_SHADER_BYTES, &file, error)) {
        return false;
    }
    *bytes = (Bytes){arena_copy(arena, file.bytes.data, file.bytes.size, error), file.bytes.size};
    file_close(&file);
    return bytes->data != NULL;
}

const char *shader_add_input(Bake *bake, const ShaderConfig *shader, Error *error)
{
    if (shader->setting) {
        return bake_add_input(bake, shader->path, error);
    }
    return file_set_add_input(&bake->files, "", shader->path, error) ? shader->path : NULL;
}

bool shader_add_includes(Bake *bake, const ShaderFunction *function, Error *error)
{
    bool ok = true;
    for (int i = 0; ok && i < function->include_count; i++) {
        ok = file_set_add_input(&bake->files, "", function->includes[i], error) != NULL;
    }
    return ok;
}

bool shader_fit_read(Bake *bake, const ShaderConfig *shader, FitSpec *spec, Error *error)
{
    const char *path = shader_add_input(bake, shader, error);
    ShaderModel *model = path ? arena_alloc(&bake->arena, 1, sizeof *model, error) : NULL;
    if (!model) {
        return false;
    }
    bool is_flag = !shader->setting;
    ShaderModelRequest request = {
        .path = path,
        .choice = &shader->choice,
        .target = &spec->target,
        .returns = shader->returns,
        .return_count = shader->return_count,
        .is_tuned = spec->coefficients == COEFFICIENTS_FITTED,
        .override_syntax = is_flag ? "--input NAME=FORMULA" : "\"inputs\": {NAME: FORMULA}",
        .returns_syntax = is_flag ? "--returns b,e" : "\"returns\": [\"b\", \"e\"]",
    };
    Notes notes = {0};
    bool ok = read_file(path, &bake->arena, &request.file, error) &&
              shader_model_read(&request, &bake->arena, model, &notes, error) &&
              shader_add_includes(bake, &model->function, error);
    notes_take(&bake->notes, path, &notes);
    spec->model = &model->model;
    return ok || FAIL_WITHIN(error, "%s", path);
}

bool shader_fit_plan(Bake *bake, ShaderConfig *shader, FitSpec *spec, Error *error)
{
    if (!shader_fit_read(bake, shader, spec, error)) {
        return false;
    }
    if (!shader->tuned_path) {
        return true;
    }
    if (spec->coefficients != COEFFICIENTS_FITTED) {
        return FAIL_INPUT(
            error, "a tuned shader has the refitted constants, but refit is false; remove one");
    }
    shader->tuned_file =
        file_set_add_output(&bake->files, bake->options.output_dir, shader->tuned_path, error);
    return shader->tuned_file != NULL;
}

bool shader_fit_write(Bake *bake, const ShaderConfig *shader, const Fit *fit, Error *error)
{
    const ShaderModel *model = shader_model_of(fit->model);
    if (!shader || !model || !shader->tuned_file) {
        return true;
    }
    const ShaderFunction *function = &model->function;
    for (int i = 0; i < function->graph.parameter_count; i++) {
        const ShaderConstant *constant = &function->constants[i];
        if (constant->shared.line > 0 && fit->coefficients[i] != (float)constant->value) {
            notes_add(
                &bake->notes,
                "%s: the number at line %d, column %d is also used by the code at %sline %d, which "
                "changes with it; if it should not, give %s a copy of its own",
                shader->tuned_file->path, constant->place.line, constant->place.column,
                constant->shared.file, constant->shared.line, function->name);
        }
    }
    return (shader_rewrite(model->file, function, fit->coefficients, &shader->tuned_file->contents,
                           error) ||
            FAIL_WITHIN(error, "%s", shader->path)) &&
           output_file_finish(shader->tuned_file, error);
}
