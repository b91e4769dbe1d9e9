// Reads the input as a model of a table, as written and for tuning, and writes it back.
#include <stdlib.h>
#include <string.h>

#include "formats/shader/model.h"
#include "formats/shader/rewrite.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

// The model's formula must parse, and unchanged constants must give the file back.
static void exercise(const ShaderModel *shader, Bytes file, Arena *arena)
{
    Error error;
    Graph graph;
    const Formula *formula = &shader->model.formula;
    float values[MAX_PARAMETERS];
    float others[MAX_PARAMETERS];
    for (int i = 0; i < formula->parameter_count; i++) {
        values[i] = (float)formula->parameters[i].value;
        others[i] = -values[i];
    }
    Buffer same = {0};
    Buffer changed = {0};
    if (!formula_parse(formula, &(InputNames){{"n_dot_v", "roughness"}, 2}, arena, &graph,
                       &error) ||
        !shader_rewrite(file, &shader->function, values, &same, &error) ||
        !shader_rewrite(file, &shader->function, others, &changed, &error) ||
        same.size != file.size || memcmp(same.data, file.data, file.size) != 0) {
        abort();
    }
    buffer_free(&same);
    buffer_free(&changed);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Arena arena = {0};
    Notes notes = {0};
    Error error;
    Bytes file = {data, size};
    Target target = {.kind = TARGET_TABLE, .table = convention_default()};
    for (int is_tuned = 0; is_tuned < 2; is_tuned++) {
        ShaderModelRequest request = {NULL, file, &(ShaderChoice){0}, &target, NULL, 0, is_tuned,
                                      "",   ""};
        ShaderModel shader;
        if (shader_model_read(&request, &arena, &shader, &notes, &error)) {
            exercise(&shader, file, &arena);
        }
    }
    buffer_free(&notes.texts);
    arena_free(&arena);
    return 0;
}
