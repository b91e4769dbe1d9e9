// The loop of albedo.c for GGX and Schlick's Fresnel, one texel a lane. With Fc = (1 - V.H)^5,
//
//   e = mean of (D / pdf) Vis l        b = mean of (D / pdf) Vis l Fc        a = e - b
#define REAL_IS_VFLOAT

#include "core/integrate/estimate_kernel.h"

#include "core/brdf/fresnel.h"
#include "core/brdf/smith.h"
#include "core/importance/half_vector.h"

static void sum_lanes(SampleRun *run, int lane)
{
    const Visibility visibility = *run->visibility;
    View view = view_from(v_load(&run->n_dot_v[lane]), v_load(&run->alpha[lane]));
    vfloat masking_alpha = v_load(&run->masking_alpha[lane]);
    vfloat s_v = smith_s(&visibility, masking_alpha, view.z);

    vfloat sum_e = v_splat(0.0f);
    vfloat sum_b = v_splat(0.0f);
    for (int first = 0; first < run->sample_count; first += SAMPLE_GROUP) {
        const Sample *samples = &run->samples[first];
        int count = min_int(SAMPLE_GROUP, run->sample_count - first);

        HalfVector halves[SAMPLE_GROUP];
        half_vectors_by(run->sampler, &view, samples, count, halves);
        ReflectedView lights[SAMPLE_GROUP];
        for (int i = 0; i < count; i++) {
            lights[i] = reflect_view(&view, &halves[i]);
        }
        for (int i = 0; i < count; i++) {
            ReflectedView light = lights[i];
            vfloat vis_times_l = light.n_dot_l / smith_inverse(&visibility, masking_alpha, view.z,
                                                               s_v, light.n_dot_l);
            vfloat weight =
                (samples[i].weight * halves[i].d_over_pdf * halves[i].share) * vis_times_l;
            sum_e += weight;
            sum_b += weight * schlick_weight(light.v_dot_h);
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
