// A narrow lobe is lost in a float's N.H, so this kernel works in doubles. Each lane is a light,
// and each of the formula's operations a plain loop, which the compiler vectorises. The lights are
// summed in order, so the width cannot change a bit.
#include "core/integrate/own_kernel.h"

#include "core/importance/any_lobe.h"
#include "support/compute/array_math.h"
#include "support/compute/vector.h"

enum {
    REGISTER_DOUBLES = 8192, // A large formula takes fewer lights at a time.
    LIGHT_INPUTS = 1U << OWN_N_DOT_L | 1U << OWN_N_DOT_H | 1U << OWN_V_DOT_H,
};

typedef struct {
    _Alignas(64) double values[REGISTER_DOUBLES];
    const Graph *graph;
    int length; // Of each node's values.
} Registers;

static inline double *values_of(Registers *registers, int node)
{
    return &registers->values[(size_t)node * (size_t)registers->length];
}

#define EACH(formula)                                                                              \
    for (int i = 0; i < count; i++) {                                                              \
        double x = xs[i];                                                                          \
        double y = ys[i];                                                                          \
        double z = zs[i];                                                                          \
        (void)y, (void)z;                                                                          \
        results[i] = (formula);                                                                    \
    }                                                                                              \
    return true

static void raise_all(const double *bases, const double *exponents, int count, double *results)
{
    double logarithms[LIGHT_BATCH];
    array_log2(1, bases, count, logarithms);
    for (int i = 0; i < count; i++) {
        logarithms[i] = exponents[i] == 0 ? 0 : exponents[i] * logarithms[i];
    }
    array_exp2(1, logarithms, count, results);
}

// The usual operations, as their rows in expr/operation.c define them. False for others.
static bool apply_inlined(OperationId operation, const double *xs, const double *ys,
                          const double *zs, int count, double *restrict results)
{
    switch (operation) {
    case OP_NEGATE:
        EACH(-x);
    case OP_ADD:
        EACH(x + y);
    case OP_SUBTRACT:
        EACH(x - y);
    case OP_MULTIPLY:
        EACH(x * y);
    case OP_DIVIDE:
        EACH(x / y);
    case OP_SQRT:
        EACH(sqrt(x));
    case OP_RSQRT:
        EACH(1 / sqrt(x));
    case OP_ABS:
        EACH(fabs(x));
    case OP_MIN:
        EACH(isnan(x) ? x : x < y ? x : y);
    case OP_MAX:
        EACH(isnan(x) ? x : x > y ? x : y);
    case OP_SATURATE:
        EACH(clamp(x, 0, 1));
    case OP_MIX:
        EACH(mix(x, y, z));
    case OP_LESS:
        EACH(isunordered(x, y) ? (double)NAN : isless(x, y) ? 1.0 : 0.0);
    case OP_GREATER:
        EACH(isunordered(x, y) ? (double)NAN : isgreater(x, y) ? 1.0 : 0.0);
    case OP_SELECT:
        EACH(x == 1 ? y : x == 0 ? z : x);
    case OP_EXP:
    case OP_EXP2:
        array_exp2(operation == OP_EXP ? 1 / LN_2 : 1, xs, count, results);
        return true;
    case OP_LOG:
    case OP_LOG2:
        array_log2(operation == OP_LOG ? LN_2 : 1, xs, count, results);
        return true;
    case OP_POW:
        raise_all(xs, ys, count, results);
        return true;
    default:
        return false;
    }
}

static void apply(Registers *registers, int index, int count)
{
    const Node *node = &registers->graph->nodes[index];
    const double *x = values_of(registers, node->arguments[0]);
    const double *y = values_of(registers, node->arguments[1]);
    const double *z = values_of(registers, node->arguments[2]);
    double *results = values_of(registers, index);
    if (!apply_inlined(node->operation, x, y, z, count, results)) {
        const Operation *operation = operation_get(node->operation);
        for (int i = 0; i < count; i++) {
            results[i] = operation->value((const double[]){x[i], y[i], z[i]});
        }
    }
}

// Evaluates, once, whatever does not depend on the light.
static void begin(Registers *registers, const Graph *graph, ShadingPoint point)
{
    registers->graph = graph;
    registers->length = min_int(LIGHT_BATCH, REGISTER_DOUBLES / graph->node_count);
    for (int index = 0; index < graph->node_count; index++) {
        const Node *node = &graph->nodes[index];
        double *values = values_of(registers, index);
        if (node->input_mask & LIGHT_INPUTS) {
            continue;
        }
        values[0] = index == OWN_N_DOT_V     ? point.n_dot_v
                    : index == OWN_ROUGHNESS ? point.roughness
                                             : node->constant;
        if (operation_get(node->operation)->arity > 0) {
            apply(registers, index, 1);
        }
        for (int i = 1; i < registers->length; i++) {
            values[i] = values[0];
        }
    }
}

static void set_cosines(double *restrict inputs, const double *cosines, int count, double most)
{
    for (int i = 0; i < count; i++) {
        inputs[i] = own_cosine(cosines[i], most);
    }
}

static void evaluate(Registers *registers, const Lights *lights, double values[LIGHT_BATCH])
{
    const Graph *graph = registers->graph;
    for (int first = 0; first < lights->count; first += registers->length) {
        int count = min_int(registers->length, lights->count - first);
        set_cosines(values_of(registers, OWN_N_DOT_L), &lights->n_dot_l[first], count,
                    MAX_OWN_COSINE);
        set_cosines(values_of(registers, OWN_N_DOT_H), &lights->n_dot_h[first], count, 1);
        set_cosines(values_of(registers, OWN_V_DOT_H), &lights->v_dot_h[first], count, 1);
        for (int index = OWN_INPUT_COUNT; index < graph->node_count; index++) {
            if (graph->nodes[index].input_mask & LIGHT_INPUTS) {
                apply(registers, index, count);
            }
        }
        memcpy(&values[first], values_of(registers, graph->outputs[0].node),
               (size_t)count * sizeof *values);
    }
}

void KERNEL(evaluate_own)(const OwnBrdf *own, ShadingPoint point, const Lights *lights,
                          double values[LIGHT_BATCH])
{
    Registers registers;
    begin(&registers, &own->graph, point);
    evaluate(&registers, lights, values);
}

// Stage 2. A light's weight is its N.L over the density with which it was drawn.
static void draw_lights(double v, const Sample *samples, Lights *restrict lights,
                        double *restrict weights)
{
    double view_sine = sqrt(1 - v * v);
    for (int i = 0; i < lights->count; i++) {
        double view_along = view_sine * (double)samples[i].x;
        double horizon = any_lobe_horizon(v, view_along);
        double sine;
        Reflection light = any_lobe_reflect(v, view_along, horizon * (double)samples[i].y, &sine);
        lights->n_dot_l[i] = light.n_dot_l;
        lights->n_dot_h[i] = light.n_dot_h;
        lights->v_dot_h[i] = light.v_dot_h;
        weights[i] =
            (double)samples[i].weight * light.n_dot_l * any_lobe_inverse_pdf(horizon, sine, light);
    }
}

Parts KERNEL(sum_own)(const OwnBrdf *own, FresnelSplit *fresnel, ShadingPoint point,
                      const Sample *samples, int count)
{
    Registers registers;
    begin(&registers, &own->graph, point);
    Parts sum = {{0}};
    for (int first = 0; first < count; first += LIGHT_BATCH) {
        Lights lights;
        lights.count = min_int(LIGHT_BATCH, count - first);
        double weights[LIGHT_BATCH];
        double values[LIGHT_BATCH];
        draw_lights(point.n_dot_v, &samples[first], &lights, weights);
        evaluate(&registers, &lights, values);
        for (int i = 0; i < lights.count; i++) {
            weights[i] *= values[i];
        }
        parts_add(&sum, 1, fresnel_sum(fresnel, lights.v_dot_h, weights, lights.count));
    }
    return sum;
}
