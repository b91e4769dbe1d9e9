// LANES floats at once, for kernels that are written once for any width.
//
// + - * / work on vfloat as on float, also with a float on either side. Every operation is exactly
// rounded, and each lane holds a different texel, so the width cannot change a bit of the result.
#pragma once

#include <string.h>

#include "support/compute/isa.h"

#if defined(KERNEL_AVX512)

#include <immintrin.h>
#define KERNEL(name) name##_avx512
#define LANES 16
typedef __m512 vfloat;
#define v_splat _mm512_set1_ps
#define v_sqrt _mm512_sqrt_ps
#define v_min _mm512_min_ps
#define v_max _mm512_max_ps
#define v_less(a, b) _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ)
#define v_select(mask, yes, no) _mm512_mask_blend_ps(mask, no, yes)
#define v_any(mask) ((mask) != 0)
#define v_abs _mm512_abs_ps
#define v_floor _mm512_floor_ps

#elif defined(KERNEL_AVX2)

#include <immintrin.h>
#define KERNEL(name) name##_avx2
#define LANES 8
typedef __m256 vfloat;
#define v_splat _mm256_set1_ps
#define v_sqrt _mm256_sqrt_ps
#define v_min _mm256_min_ps
#define v_max _mm256_max_ps
#define v_less(a, b) _mm256_cmp_ps(a, b, _CMP_LT_OQ)
#define v_select(mask, yes, no) _mm256_blendv_ps(no, yes, mask)
#define v_any(mask) (_mm256_movemask_ps(mask) != 0)
#define v_abs(a) _mm256_andnot_ps(v_splat(-0.0f), a)
#define v_floor _mm256_floor_ps

#elif defined(KERNEL_NEON)

#include <arm_neon.h>
#define KERNEL(name) name##_neon
#define LANES 4
typedef float32x4_t vfloat;
#define v_splat vdupq_n_f32
#define v_sqrt vsqrtq_f32
#define v_less vcltq_f32
#define v_select vbslq_f32
#define v_any(mask) (vmaxvq_u32(mask) != 0)
#define v_abs vabsq_f32
#define v_floor vrndmq_f32

#else

#include <math.h>
#define KERNEL(name) name##_scalar
#define LANES 1
typedef float vfloat;
#define v_splat(x) (x)
#define v_sqrt sqrtf
#define v_less(a, b) ((a) < (b))
#define v_select(mask, yes, no) ((mask) ? (yes) : (no))
#define v_any(mask) (mask)
#define v_abs fabsf
#define v_floor floorf

#endif

#ifndef v_min
// As on x86: where either is NaN, or both are zeros, the result is the second.
static inline vfloat v_min(vfloat a, vfloat b)
{
    return v_select(v_less(a, b), a, b);
}

static inline vfloat v_max(vfloat a, vfloat b)
{
    return v_select(v_less(b, a), a, b);
}
#endif

static inline vfloat v_clamp(vfloat x, vfloat low, vfloat high)
{
    return v_min(v_max(x, low), high);
}

static inline vfloat v_load(const float *from)
{
    vfloat lanes;
    memcpy(&lanes, from, sizeof lanes);
    return lanes;
}

static inline void v_store(float *to, vfloat lanes)
{
    memcpy(to, &lanes, sizeof lanes);
}
