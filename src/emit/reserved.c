// From the specifications of C23, C++23, GLSL 4.60 and ES 3.20, WGSL and Metal, HLSL's reference,
// and what glibc's and Windows's headers add.
//
// In each list, words are separated by spaces, `#` stands for a digit, and a `*` at either end for
// anything.
#include "emit/reserved.h"

#include <string.h>

static const char c_family[] =
    "alignas alignof and and_eq asm assert auto bitand bitor bool break case catch char class "
    "co_await co_return co_yield compl concept const const_cast consteval constexpr constinit "
    "continue decltype default defined delete do double dynamic_cast else enum explicit export "
    "extern false float for friend goto if inline int long main mutable namespace new noexcept "
    "not not_eq nullptr operator or or_eq private protected public register reinterpret_cast "
    "requires restrict return short signed sizeof static static_assert static_cast std struct "
    "switch template this thread_local throw true try typedef typeid typename typeof "
    "typeof_unqual union unsigned using virtual void volatile while xor xor_eq out "
    "char#_t char##_t wchar_t size_t ptrdiff_t int#_t int##_t uint#_t uint##_t intptr_t uintptr_t "
    "NULL NAN INFINITY MAXFLOAT HUGE_VAL* M_E M_PI* M_#_PI M_2_SQRTPI M_LN#* M_LOG#* M_SQRT#* "
    "FP_* FLT_* DBL_* HALF_* INT_M* UINT_M* SPLITSUM_* PI TRUE FALSE";

// Each also with a suffix for its precision, as in sinf.
static const char c_mathematics[] =
    "acos acosh asin asinh atan atan2 atanh canonicalize cbrt ceil copysign cos cosh drem erf "
    "erfc exp exp10 exp2 expm1 fabs fdim finite floor fma fmax fmaxmag fmin fminmag fmod frexp "
    "fromfp fromfpx gamma getpayload hypot ilogb isinf isnan j0 j1 jn ldexp lgamma llogb llrint "
    "llround log log10 log1p log2 logb lrint lround modf nan nearbyint nextafter nextdown "
    "nexttoward nextup pow remainder remquo rint round roundeven scalb scalbln scalbn setpayload "
    "significand sin sincos sinh sqrt tan tanh tgamma totalorder trunc ufromfp y0 y1 yn "
    "dadd ddiv dfma dmul dsqrt dsub fadd fdiv ffma fmul fsqrt fsub cabs carg cexp conj";

static const char c_library[] =
    "abort abs alloca atexit atof atoi atol bsearch calloc clock close complex div errno exit "
    "far fclose fopen fpclassify fprintf fread free fwrite getc getchar getenv gets index "
    "isalpha iscanonical isdigit iseqsig isfinite isgreater* isless* isnormal issignaling "
    "issubnormal isunordered iszero labs ldiv lerp link linux llabs malloc math_errhandling "
    "memchr memcmp memcpy memmove memset near noreturn offsetof open pause pipe printf putc "
    "putchar puts qsort raise rand random read realloc remove rename rewind rindex scanf select "
    "signal signbit signgam sleep small snprintf sprintf srand stderr stdin stdout strcat strchr "
    "strcmp strcpy strlen strstr strtod strtof strtol sync system time timespec timeval tolower "
    "toupper unix wait write clock_t div_t double_t float_t time_t "
    "BIG_ENDIAN BUFSIZ BYTE_ORDER CHAR_BIT DOMAIN EDOM EOF ERANGE EXIT_* FILE HUGE I IN "
    "LITTLE_ENDIAN MATH_ERR* OUT OVERFLOW RAND_MAX SING SNAN* UNDERFLOW WIN32";

static const char glsl[] =
    "active atomic_uint attribute buffer cast centroid coherent common devicecoherent discard "
    "external filter fixed flat highp in inout input interface invariant layout lowp mediump "
    "noinline nonprivate noperspective output packed partition patch precise precision readonly "
    "resource row_major sample shared smooth subroutine superp uint uniform varying writeonly "
    "vec#* bvec# dvec# fvec# hvec# ivec# uvec# f##vec# i##vec# u##vec# mat# mat#x#* dmat#* "
    "float##_t sampler samplerShadow subpassInput* VULKAN "
    "EmitVertex EndPrimitive EmitStreamVertex EndStreamPrimitive abs acos acosh all any asin "
    "asinh atan atanh atomicA* atomicC* atomicE* atomicM* atomicOr atomicXor barrier bitCount "
    "bitfieldE* bitfieldI* bitfieldR* ceil clamp cos cosh cross dFd* degrees determinant "
    "distance dot equal exp exp2 faceforward findLSB findMSB floatBitsTo* floor fma fract frexp "
    "ftransform fwidth fwidthCoarse fwidthFine greaterThan* groupMemoryBarrier imageAtomic* "
    "imageLoad imageSamples imageSize imageStore *mulExtended *BitsToFloat interpolateAt* "
    "inverse inversesqrt isinf isnan ldexp length lessThan* log log2 matrixCompMult max "
    "memoryBarrier* min mix mod modf noise# normalize notEqual outerProduct *ackDouble2x32 "
    "*ackHalf2x16 *norm2x16 *norm4x8 pow radians reflect refract round roundEven shadow#D* sign "
    "sin sinh smoothstep sqrt step tan tanh texelFetch* texture textureG* textureL* textureN* "
    "textureO* textureP* textureQ* textureS* transpose trunc uaddCarry usubBorrow";

// Each also with an i or a u before it.
static const char glsl_resources[] =
    "image#D* imageBuffer imageCube* sampler#D* samplerBuffer samplerCube* samplerExternal* "
    "subpassInput* texture#D* textureBuffer textureCube*";

static const char hlsl[] =
    "*StructuredBuffer *ByteAddressBuffer BlendState Buffer CompileShader ComputeShader "
    "ConstantBuffer DepthStencilState DepthStencilView DomainShader GeometryShader HullShader "
    "InputPatch LineStream OutputPatch PixelShader PointStream RWBuffer RWTexture* "
    "RasterizerState RenderTargetView SamplerComparisonState SamplerState SubpassInput* Texture "
    "Texture#D* TextureBuffer TextureCube* TriangleStream VertexShader asm_fragment cbuffer "
    "column_major compile compile_fragment dword fxgroup globallycoherent groupshared half line "
    "lineadj linear matrix nointerpolation packoffset pass pixelfragment pixelshader point "
    "samplerCUBE sampler_state snorm stateblock stateblock_state string tbuffer technique "
    "technique## triangle triangleadj unorm vector vertexfragment vertexshader "
    "bool# bool#x# double# double#x# float# float#x# half# half#x# int# int#x# uint# uint#x# "
    "min##float* min##int* min##uint* abort asdouble asfloat asint asuint atan2 clip countbits "
    "ddx ddx_coarse ddx_fine ddy ddy_coarse ddy_fine dst errorf f##tof## firstbithigh "
    "firstbitlow fmod frac isfinite lerp lit log10 mad msad4 mul noise printf rcp reversebits "
    "rsqrt saturate select sincos tex#D* texCUBE*";

static const char wgsl[] =
    "Self abstract alias array as async atomic await become binding_array bitcast const_assert "
    "crate debugger demote demote_to_helper diagnostic enable extends f16 f32 f64 fallthrough "
    "final finally fn from get i32 i64 impl implements import instanceof let loop macro "
    "macro_rules match meta module move mut nil non_coherent noncoherent null of override "
    "package premerge priv ptr pub ref regardless require sampler_comparison self set super "
    "target texture_#d* texture_cube* texture_depth* texture_external texture_multisampled* "
    "texture_storage* trait type u32 u64 unless unsafe unsized use var wgsl where with yield "
    "arrayLength countLeadingZeros countOneBits countTrailingZeros dpdx* dpdy* extractBits "
    "faceForward firstLeadingBit firstTrailingBit insertBits inverseSqrt quantizeToF16 "
    "reverseBits textureDimensions function storage workgroup read read_write write";

static const char metal[] =
    "access as_type bfloat* bias char# compute constant depth2d* depthcube* device fast "
    "fragment gradient#d kernel level long# metal min_lod_clamp object_data packed_* ray_data "
    "short# texture#d* texturecube* thread threadgroup threadgroup_imageblock uchar uchar# ulong "
    "ulong# ushort ushort# vec vertex cospi distance_squared divide dfdx dfdy length_squared "
    "max3 median3 min3 powr rotate sinpi tanpi";

static bool matches(const char *pattern, size_t pattern_length, const char *word, size_t length)
{
    if (pattern[0] == '*' && length >= pattern_length - 1) {
        size_t tail = pattern_length - 1;
        return memcmp(pattern + 1, word + length - tail, tail) == 0;
    }
    for (size_t i = 0; i < pattern_length; i++) {
        if (pattern[i] == '*') {
            return i > 0;
        }
        if (i == length || (pattern[i] == '#' ? !strchr("0123456789", word[i]) //
                                              : pattern[i] != word[i])) {
            return false;
        }
    }
    return length == pattern_length;
}

static bool is_listed(const char *list, const char *word, size_t length)
{
    while (*list) {
        size_t pattern_length = strcspn(list, " ");
        if (matches(list, pattern_length, word, length)) {
            return true;
        }
        list += pattern_length + (list[pattern_length] == ' ');
    }
    return false;
}

static bool is_mathematical_function(const char *word, size_t length)
{
    const char *const suffixes[] = {"", "f", "l", "f32", "f64", "f128", "f32x", "f64x"};
    for (size_t i = 0; i < COUNT_OF(suffixes); i++) {
        size_t suffix = strlen(suffixes[i]);
        if (length > suffix && strcmp(word + length - suffix, suffixes[i]) == 0 &&
            is_listed(c_mathematics, word, length - suffix)) {
            return true;
        }
    }
    return false;
}

bool is_reserved(const Dialect *dialect, const char *word)
{
    size_t length = strlen(word);
    if (is_listed(c_family, word, length) || dialect_spelling(dialect, word, length)) {
        return true;
    }
    // Metal has C's mathematical functions too, and a function's name would clash with them.
    if (is_mathematical_function(word, length)) {
        return true;
    }
    if (!dialect->is_shader) {
        return is_listed(c_library, word, length);
    }
    size_t sign = *word == 'i' || *word == 'u';
    return is_listed(glsl, word, length) || is_listed(glsl_resources, word, length) ||
           is_listed(glsl_resources, word + sign, length - sign) || is_listed(hlsl, word, length) ||
           is_listed(wgsl, word, length) || is_listed(metal, word, length);
}

bool has_reserved_start(const char *word)
{
    return is_listed("gl gl_* GL GL_* webgl webgl_*", word, strlen(word));
}
