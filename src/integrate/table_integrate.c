// Which integrator fills which channel, and how finely each is resolved.
#include <math.h>

#include "integrate/diffuse.h"
#include "integrate/estimate.h"
#include "integrate/sheen.h"
#include "integrate/tabulate.h"

enum {
    AVERAGE_NODES = 16,
    AVERAGE_EVALUATIONS = 720,
    MOST_NODES = 128 * 128, // A bound on those of a and b.
};

typedef struct {
    Table *table;
    const Method *method;
    const Compute *compute;
    Arena *scratch;
} Job;

static float largest_albedo(const Job *job)
{
    return visibility_conserves_energy(job->table->layout.convention.visibility) ? 1 : INFINITY;
}

static void evaluate_split_sum(const void *estimator, const Surface *surfaces, int count,
                               double parts[MAX_PARTS][BATCH])
{
    SplitSum results[BATCH];
    estimate_split_sums(estimator, surfaces, count, results);
    for (int i = 0; i < count; i++) {
        parts[0][i] = results[i].a;
        parts[1][i] = results[i].b;
    }
}

static bool add_split_sum(const Job *job, Error *error)
{
    // Interpolation adds up to 5e-7 to quadrature, and 5e-6 to sampling.
    bool exact = method_is_quadrature(job->method);
    Integrand integrand = {
        .first = INTEGRAL_A,
        .part_count = 2,
        .evaluate = evaluate_split_sum,
        .context = estimator_create(job->table->layout.convention.visibility, job->method,
                                    job->compute->isa, job->scratch, error),
        .along_n_dot_v = exact ? (NodeDensity){10, 4.5} : (NodeDensity){8, 3},
        .along_roughness = exact ? (NodeDensity){8, 8} : (NodeDensity){6, 5.5},
        .largest_sum = largest_albedo(job),
    };
    if (!integrand.context) {
        return false;
    }
    if (method_interpolates(job->method)) {
        return tabulate_from_nodes(&integrand, job->compute, job->table, error);
    }
    tabulate_each_texel(&integrand, job->compute, job->table);
    return true;
}

typedef struct {
    const Estimator *estimator;
    GaussRule rule;
} Average;

static void evaluate_average(const void *context, const Surface *surfaces, int count,
                             double parts[MAX_PARTS][BATCH])
{
    const Average *average = context;
    for (int i = 0; i < count; i++) {
        parts[0][i] =
            estimate_average_albedo(average->estimator, &average->rule, surfaces[i].roughness);
    }
}

static bool add_average(const Job *job, Error *error)
{
    Method method = method_exact();
    method.samples = AVERAGE_EVALUATIONS;
    Average average = {estimator_create(job->table->layout.convention.visibility, &method,
                                        job->compute->isa, job->scratch, error),
                       gauss_legendre(AVERAGE_NODES)};
    Integrand integrand = {
        .first = INTEGRAL_E_AVG,
        .part_count = 1,
        .evaluate = evaluate_average,
        .context = &average,
        .along_roughness = {8, 5},
        .largest_sum = largest_albedo(job),
    };
    return average.estimator && tabulate_from_nodes(&integrand, job->compute, job->table, error);
}

static void evaluate_sheen(const void *rule, const Surface *surfaces, int count,
                           double parts[MAX_PARTS][BATCH])
{
    sheen_albedos(rule, surfaces, count, parts[0]);
}

static bool add_sheen(const Job *job, Error *error)
{
    GaussRule rule = gauss_legendre(SHEEN_RULE_NODES);
    Integrand integrand = {
        .first = INTEGRAL_SHEEN,
        .part_count = 1,
        .evaluate = evaluate_sheen,
        .context = &rule,
        .along_n_dot_v = {12, 8},
        .along_roughness = {12, 8},
        .largest_sum = INFINITY,
    };
    return tabulate_from_nodes(&integrand, job->compute, job->table, error);
}

static void evaluate_diffuse(const void *context, const Surface *surfaces, int count,
                             double parts[MAX_PARTS][BATCH])
{
    (void)context;
    for (int i = 0; i < count; i++) {
        parts[0][i] = unity_diffuse_albedo(surfaces[i]);
    }
}

static void add_diffuse(const Job *job)
{
    Integrand integrand = {
        .first = INTEGRAL_UNITY_DIFFUSE, .part_count = 1, .evaluate = evaluate_diffuse};
    tabulate_each_texel(&integrand, job->compute, job->table);
}

// The channels that hold an integral are then written over.
static void fill_constants(Table *table, size_t value_count)
{
    const Convention *convention = &table->layout.convention;
    size_t stride = (size_t)convention->channel_count;
    for (size_t channel = 0; channel < stride; channel++) {
        float constant = (float)convention->channels[channel]->constant;
        for (size_t i = channel; constant != 0 && i < value_count; i += stride) {
            table->values[i] = constant;
        }
    }
}

static bool add_integrals(const Job *job, Error *error)
{
    const Convention *convention = &job->table->layout.convention;
    if (convention_needs(convention, INTEGRAL_UNITY_DIFFUSE)) {
        add_diffuse(job);
    }
    bool needs_split_sum =
        convention_needs(convention, INTEGRAL_A) || convention_needs(convention, INTEGRAL_B);
    return (!needs_split_sum || add_split_sum(job, error)) &&
           (!convention_needs(convention, INTEGRAL_E_AVG) || add_average(job, error)) &&
           (!convention_needs(convention, INTEGRAL_SHEEN) || add_sheen(job, error));
}

double table_work(const Layout *layout, const Method *method)
{
    int texels = layout->width * layout->height;
    return (double)method_samples(method) *
           (method_interpolates(method) ? min_int(texels, MOST_NODES) : texels);
}

bool table_check_work(const Layout *layout, const Method *method, Error *error)
{
    int samples = method_samples(method);
    if (method_is_quadrature(method) && samples > MAX_GAUSS_SAMPLES) {
        return FAIL_INPUT(error,
                          "gauss takes 1 to %d samples, not %d; leave \"samples\" out, as the "
                          "default is already exact",
                          MAX_GAUSS_SAMPLES, samples);
    }
    double work = table_work(layout, method);
    if (work > MAX_TABLE_WORK) {
        return FAIL_INPUT(error,
                          "%d x %d texels of %d samples each are %.2g samples, past the limit of "
                          "%.2g; lower \"size\" or \"samples\"",
                          layout->width, layout->height, samples, work, MAX_TABLE_WORK);
    }
    return true;
}

bool table_integrate(const Layout *layout, const Method *method, const Compute *compute,
                     Arena *arena, Table *table, Error *error)
{
    if (!table_check_work(layout, method, error)) {
        return false;
    }
    size_t value_count =
        (size_t)layout->width * (size_t)layout->height * (size_t)layout->convention.channel_count;
    *table = (Table){*layout, arena_alloc(arena, value_count, sizeof(float), error)};
    if (!table->values) {
        return false;
    }
    fill_constants(table, value_count);

    Arena scratch = {0};
    bool ok = add_integrals(&(Job){table, method, compute, &scratch}, error);
    arena_free(&scratch);
    return ok;
}
