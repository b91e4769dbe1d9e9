// The Monte Carlo estimator of the split sum, one texel a lane. With Fc = (1 - V.H)^5,
//
//   e = mean of (D / pdf) Vis l        b = mean of (D / pdf) Vis l Fc        a = e - b
#include "integrate/estimate_kernel.h"

#include "importance/half_vector.h"

// As in brdf/visibility.h.
static inline vfloat v_smith_s(const Visibility *visibility, vfloat alpha, vfloat cosine)
{
    if (visibility->linear) {
        return cosine * (1.0f - alpha) + alpha;
    }
    return v_sqrt(alpha * alpha + (1.0f - alpha * alpha) * (cosine * cosine));
}

static inline vfloat v_vis_times_l(const Visibility *visibility, vfloat v, vfloat s_v, vfloat l,
                                   vfloat s_l)
{
    return l /
           (visibility->correlated ? l * (2.0f * s_v) + (2.0f * v) * s_l : (v + s_v) * (l + s_l));
}

static inline vfloat v_schlick_weight(vfloat cosine)
{
    // The floor keeps the fifth power clear of subnormal numbers, which are slow.
    vfloat m = v_max(1.0f - cosine, v_splat(1e-5f));
    return (m * m) * (m * m) * m;
}

typedef struct {
    vfloat n_dot_l; // 0 below the horizon.
    vfloat v_dot_h;
} Reflection;

static inline Reflection reflect(const View *view, const HalfVector *half)
{
    vfloat scale = v_inverse_sqrt(half->x * half->x + half->y * half->y + half->z * half->z);
    vfloat v_dot_h = (view->x * half->x + view->z * half->z) * scale;
    vfloat n_dot_l = 2.0f * v_dot_h * (half->z * scale) - view->z;
    return (Reflection){v_max(n_dot_l, v_splat(0.0f)), v_dot_h};
}

// One sample is a long chain of dependent steps. Taking a few samples through each step in turn
// gives the processor independent work to overlap.
enum {
    GROUP = 32
};

static void sum_lanes(SampleRun *run, int lane)
{
    const Visibility visibility = *run->visibility;
    View view = view_from(v_load(&run->n_dot_v[lane]), v_load(&run->alpha[lane]));
    vfloat masking_alpha = v_load(&run->masking_alpha[lane]);
    vfloat s_v = v_smith_s(&visibility, masking_alpha, view.z);

    vfloat sum_e = v_splat(0.0f);
    vfloat sum_b = v_splat(0.0f);
    for (int first = 0; first < run->sample_count; first += GROUP) {
        const Sample *samples = &run->samples[first];
        int count = min_int(GROUP, run->sample_count - first);

        HalfVector halves[GROUP];
        for (int i = 0; i < count; i++) {
            halves[i] = sample_half_vector(run->sampler, &view, samples[i]);
        }
        Reflection lights[GROUP];
        for (int i = 0; i < count; i++) {
            lights[i] = reflect(&view, &halves[i]);
        }
        for (int i = 0; i < count; i++) {
            Reflection light = lights[i];
            vfloat s_l = v_smith_s(&visibility, masking_alpha, light.n_dot_l);
            vfloat weight = (samples[i].weight * halves[i].d_over_pdf) *
                            v_vis_times_l(&visibility, view.z, s_v, light.n_dot_l, s_l);
            sum_e += weight;
            sum_b += weight * v_schlick_weight(light.v_dot_h);
        }
    }
    v_store(&run->sum_e[lane], sum_e);
    v_store(&run->sum_b[lane], sum_b);
}

void KERNEL(sum_samples)(SampleRun *run)
{
    for (int lane = 0; lane < run->texel_count; lane += LANES) {
        sum_lanes(run, lane);
    }
}
