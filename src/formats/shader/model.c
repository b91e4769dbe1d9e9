#include "formats/shader/model.h"

#include <math.h>
#include <string.h>

#include "core/expr/evaluate.h"
#include "core/expr/unparse.h"
#include "core/table/channel_set.h"
#include "formats/shader/simplify.h"
#include "support/os/path.h"

enum {
    F0_INPUT = 2,    // After n_dot_v and roughness.
    PROBED_SIZE = 8, // Points along each of those two.
};

static const double DIELECTRIC = 0.04;
static const double NEGLIGIBLE = 1e-6;

static const Quantity TABLE_QUANTITIES[] = {
    {"f0", "f0", "specularColor specColor specularF0 fresnel0 reflectance0 R0 Rf0"},
    {"f90", "1", "specularF90 fresnel90 reflectance90"},
    {"cos_theta", "n_dot_v", "cosine mu"},
    {0},
};

typedef struct {
    const ShaderModelRequest *request;
    ShaderModel *shader;
    Graph graph; // The function's, as it is made into the model's.
    Arena *arena;
    Notes *notes;
    Error *error;
} Conversion;

static bool choose_inputs(const Target *target, ShaderRequest *request, Error *error)
{
    InputNames *inputs = &request->inputs;
    if (target->kind == TARGET_CURVE) {
        *inputs = (InputNames){{target->curve->input}, 1};
    } else if (target->kind == TARGET_EXPRESSION) {
        for (; inputs->count < target->expression.input_count; inputs->count++) {
            inputs->names[inputs->count] = target->expression.domain[inputs->count].name;
        }
    } else if (target->kind == TARGET_CSV) {
        for (; inputs->count < target->csv.input_count; inputs->count++) {
            inputs->names[inputs->count] = target->csv.inputs[inputs->count];
        }
    } else if (target->kind == TARGET_IMAGE) {
        *inputs = (InputNames){{"u", "v"}, 2};
    } else {
        *inputs = (InputNames){{"n_dot_v", "roughness", "f0"}, 3};
        request->quantities[0] = VIEW_QUANTITIES;
        request->quantities[1] = TABLE_QUANTITIES;
    }
    return inputs->count > 0 || FAIL_INPUT(error, "it is not clear which columns the function "
                                                  "takes; list them in the target's \"inputs\"");
}

static void constant_values(const ShaderFunction *function, int count, double *values)
{
    for (int i = 0; i < count; i++) {
        values[i] = function->constants[i].value;
    }
}

// A table's function, with its constants as written.
static bool evaluate(const Conversion *conversion, const double *points, int count,
                     Evaluator *evaluator)
{
    double values[MAX_PARAMETERS];
    constant_values(&conversion->shader->function, conversion->graph.parameter_count, values);
    if (!evaluator_create(&conversion->graph, conversion->arena, evaluator, conversion->error)) {
        return false;
    }
    evaluator_set(evaluator, values, PRECISION_DOUBLE);
    evaluator_run(evaluator, points, 0, count);
    return true;
}

// How far the reflectance strays from the line through its values at F0 = `low` and 1.
static bool measure_nonlinearity(const Conversion *conversion, double low, double *nonlinearity)
{
    const double f0s[] = {low, 1, DIELECTRIC, 0.25, 0.5, 0.75};
    double points[PROBED_SIZE * COUNT_OF(f0s)][3];
    _Static_assert(COUNT_OF(points) <= BATCH_SIZE, "a row of probes is one batch");
    *nonlinearity = 0;
    for (int row = 0; row < PROBED_SIZE; row++) {
        for (size_t i = 0; i < COUNT_OF(points); i++) {
            size_t column = i / COUNT_OF(f0s);
            points[i][0] = ((double)column + 0.5) / PROBED_SIZE;
            points[i][1] = (row + 0.5) / PROBED_SIZE;
            points[i][F0_INPUT] = f0s[i % COUNT_OF(f0s)];
        }
        Evaluator evaluator;
        if (!evaluate(conversion, (const double *)points, COUNT_OF(points), &evaluator)) {
            return false;
        }
        const double *values = evaluator_output(&evaluator, 0);
        for (size_t i = 0; i < COUNT_OF(points); i++) {
            const double *ends = &values[i - i % COUNT_OF(f0s)];
            double t = (points[i][F0_INPUT] - low) / (1 - low);
            double distance = fabs(ends[0] + (ends[1] - ends[0]) * t - values[i]);
            *nonlinearity = isnan(distance) ? HUGE_VAL : fmax(*nonlinearity, distance);
        }
    }
    return true;
}

// Starts a new graph with the first `input_count` inputs, and the parameters whose nodes `is_kept`
// marks (all, for NULL). The other parameters become numbers.
static bool begin_copy(Conversion *conversion, int input_count, const bool *is_kept,
                       GraphBuilder *builder, int *copies)
{
    const Graph *graph = &conversion->graph;
    bool ok = builder_begin(builder, &(Graph){0}, conversion->arena, conversion->error);
    for (int i = 0; i < graph->node_count; i++) {
        bool is_parameter = graph->nodes[i].operation == OP_PARAMETER;
        copies[i] = i < graph->input_count ? 0 : -1;
        if (i < input_count || (is_parameter && (!is_kept || is_kept[i]))) {
            ok =
                ok && builder_copy(builder, graph->nodes[i], copies, &copies[i], conversion->error);
        }
    }
    for (int i = 0; i < graph->parameter_count; i++) {
        int *copy = &copies[graph->input_count + i];
        ok = ok && (*copy >= 0 ||
                    builder_constant(builder, conversion->shader->function.constants[i].value, copy,
                                     conversion->error));
    }
    return ok;
}

// The reflectance is F0 a + b, so two values of F0 give a and b.
static bool split_reflectance(Conversion *conversion, double low)
{
    const Graph *graph = &conversion->graph;
    Error *error = conversion->error;
    GraphBuilder builder;
    int leaves[MAX_NODES];
    int ends[2] = {0};
    bool ok = begin_copy(conversion, F0_INPUT, NULL, &builder, leaves);
    for (int end = 0; ok && end < 2; end++) {
        int copies[MAX_NODES];
        memcpy(copies, leaves, sizeof copies);
        ok = builder_constant(&builder, end ? 1 : low, &copies[F0_INPUT], error) &&
             copy_simplified(&builder, graph, copies, error);
        ends[end] = copies[graph->outputs[0].node];
    }
    GraphOutput *outputs = builder.graph.outputs;
    ok = ok &&
         call_formula(&builder, low == 0 ? "y - x" : "(y - x) * (1 / 0.96)", ends, 2,
                      &outputs[0].node, error) &&
         call_formula(&builder, low == 0 ? "x" : "y - z",
                      (const int[]){ends[0], ends[1], outputs[0].node}, 3, &outputs[1].node, error);
    if (ok) {
        outputs[0].name = "a";
        outputs[1].name = "b";
        builder.graph.output_count = 2;
        conversion->graph = builder_finish(&builder);
    }
    return ok;
}

static bool take_reflectance(Conversion *conversion)
{
    const Graph *graph = &conversion->graph;
    bool is_grey = graph->output_count == 1 || graph->output_count == 3;
    for (int i = 1; i < graph->output_count; i++) {
        is_grey &= graph->outputs[i].node == graph->outputs[0].node;
    }
    if (!is_grey) {
        return FAIL_INPUT(conversion->error,
                          "%s takes F0, but its result is not one reflectance, the same in each "
                          "colour; write each grey with one number, as in vec3(0.9), or wrap it in "
                          "a function that returns one",
                          conversion->shader->function.name);
    }
    // Some engines darken the reflectance where F0 is below that of any real material.
    double nonlinearity;
    double low = 0;
    if (!measure_nonlinearity(conversion, low, &nonlinearity) ||
        (nonlinearity > NEGLIGIBLE &&
         !measure_nonlinearity(conversion, low = DIELECTRIC, &nonlinearity))) {
        return false;
    }
    if (nonlinearity > NEGLIGIBLE) {
        notes_add(conversion->notes,
                  "the result is not linear in F0: between 0.04 and 1 it strays by up to %.2g from "
                  "the line that is measured, so the figures hold only for those two values",
                  nonlinearity);
    }
    conversion->shader->result =
        low == 0 ? "the reflectance: b at F0 = 0, and a + b at F0 = 1"
                 : "the reflectance F0 a + b, from F0 = 0.04 and 1, as it is not linear down to 0";
    return split_reflectance(conversion, low);
}

// Seen head-on, a smooth surface has a near 1 and b near 0. The pairs b, a and b, e do not.
static bool infer_channels(const Conversion *conversion, const char **names)
{
    const Convention *table = &conversion->request->target->table;
    int count = conversion->graph.output_count;
    Evaluator evaluator;
    if (count == 1 && table->channel_count == 1) {
        const Channel *channel = table->channels[0];
        if (channel->is_complement) {
            const char *plain = channel_get(channel_id(channel))->entry.name;
            return FAIL_INPUT(conversion->error,
                              "the table stores 1 - %s, so it is not clear what %s returns; have "
                              "it return %s itself, and name that, as in %s",
                              plain, conversion->shader->function.name, plain,
                              conversion->request->returns_syntax);
        }
        names[0] = channel->entry.name;
        return true;
    }
    if (!evaluate(conversion, (const double[]){0.95, 0.2, 0}, 1, &evaluator)) {
        return false;
    }
    if (count == 2 && evaluator_output(&evaluator, 0)[0] > 0.5 &&
        evaluator_output(&evaluator, 1)[0] < 0.5) {
        names[0] = "a";
        names[1] = "b";
        return true;
    }
    return FAIL_INPUT(conversion->error,
                      "it is not clear which channel%s %s returns; name %s, as in %s",
                      count == 1 ? "" : "s", conversion->shader->function.name,
                      count == 1 ? "it" : "them in order", conversion->request->returns_syntax);
}

static bool name_outputs(Conversion *conversion)
{
    const ShaderModelRequest *request = conversion->request;
    Graph *graph = &conversion->graph;
    bool is_table = request->target->kind == TARGET_TABLE;
    const char *names[MAX_OUTPUTS] = {"y", "y2", "y3", "y4"};
    if (request->return_count > 0 && request->return_count != graph->output_count) {
        return FAIL_INPUT(conversion->error,
                          "%s returns %d numbers, but %d are named; name each, as in %s",
                          conversion->shader->function.name, graph->output_count,
                          request->return_count, request->returns_syntax);
    }
    if (is_table && request->return_count == 0 && !infer_channels(conversion, names)) {
        return false;
    }
    const char *result = "";
    for (int i = 0; result && i < graph->output_count; i++) {
        graph->outputs[i].name = request->return_count > 0 ? request->returns[i] : names[i];
        result = arena_printf(conversion->arena, conversion->error, "%s%s%s", result,
                              i > 0 ? ", " : "", graph->outputs[i].name);
    }
    conversion->shader->result = result;
    return result != NULL;
}

// A number that only places a jump, such as a threshold, has no derivative for the solver to
// follow.
static void find_tunable(const Graph *graph, bool *is_tunable)
{
    for (int i = 0; i < graph->output_count; i++) {
        is_tunable[graph->outputs[i].node] = true;
    }
    for (int i = graph->node_count - 1; i >= 0; i--) {
        const Node *node = &graph->nodes[i];
        OperationId id = node->operation;
        bool is_flat = is_condition(id) || id == OP_STEP || id == OP_SIGN || id == OP_FLOOR;
        for (int j = 0; is_tunable[i] && !is_flat && j < operation_get(id)->arity; j++) {
            is_tunable[node->arguments[j]] = true;
        }
    }
}

static bool make_formula(Conversion *conversion, int input_count)
{
    const Graph *graph = &conversion->graph;
    ShaderFunction *function = &conversion->shader->function;
    bool is_tunable[MAX_NODES] = {false};
    find_tunable(graph, is_tunable);
    GraphBuilder builder;
    int copies[MAX_NODES];
    ShaderConstant *tuned =
        arena_alloc(conversion->arena, MAX_PARAMETERS, sizeof *tuned, conversion->error);
    if (!tuned || !begin_copy(conversion, input_count, is_tunable, &builder, copies) ||
        !copy_simplified(&builder, graph, copies, conversion->error)) {
        return false;
    }
    for (int i = 0, count = 0; i < graph->parameter_count; i++) {
        if (is_tunable[graph->input_count + i]) {
            builder.nodes[input_count + count].name =
                graph_parameter_name(graph, count); // c1, c2, ... without gaps.
            tuned[count++] = function->constants[i];
        }
    }
    builder_copy_outputs(&builder, graph, copies);
    function->graph = builder_finish(&builder);
    function->constants = tuned;
    double values[MAX_PARAMETERS];
    constant_values(function, function->graph.parameter_count, values);
    return formula_of_graph(&function->graph, values, conversion->arena,
                            &conversion->shader->model.formula, conversion->error);
}

bool shader_model_read(const ShaderModelRequest *request, Arena *arena, ShaderModel *shader,
                       Notes *notes, Error *error)
{
    const char *text = text_decode_any_code_page(request->file, arena, error);
    ShaderRequest reading = {text, request->choice, .override_syntax = request->override_syntax,
                             .finds_constants = request->is_tuned, .path = request->path};
    *shader = (ShaderModel){.file = request->file};
    if (!text || !choose_inputs(request->target, &reading, error) ||
        !shader_read(&reading, arena, &shader->function, notes, error)) {
        return false;
    }
    Conversion conversion = {request, shader, shader->function.graph, arena, notes, error};
    bool is_table = request->target->kind == TARGET_TABLE;
    bool takes_f0 = is_table && conversion.graph.nodes[F0_INPUT].uses > 0;
    if (takes_f0 && request->return_count > 0) {
        return FAIL_INPUT(error,
                          "%s depends on F0, so it returns a reflectance; name no channels, or "
                          "give F0 a number with %s",
                          shader->function.name, request->override_syntax);
    }
    if (!(takes_f0 ? take_reflectance(&conversion) : name_outputs(&conversion)) ||
        !make_formula(&conversion, is_table ? F0_INPUT : reading.inputs.count)) {
        return false;
    }
    if (request->is_tuned && shader->model.formula.parameter_count == 0) {
        notes_add(notes, "%s has no constant to tune, so it is measured as it is",
                  shader->function.name);
    }
    shader->model.is_from_shader = true;
    shader->model.entry = (Entry){arena_printf(arena, error, "%s:%s",
                                               request->path ? path_file_name(request->path) : "",
                                               shader->function.name),
                                  "a function in a shader"};
    return shader->model.entry.name != NULL;
}
