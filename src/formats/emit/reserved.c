// From the specifications of C23, C++23, GLSL 4.60 and ES 3.20, WGSL and Metal, HLSL's reference,
// and what glibc's and Windows's headers add.
//
// In each list, words are separated by spaces, `#` stands for a digit, and a `*` at either end for
// anything.
#include "formats/emit/reserved.h"

#include <string.h>

#include "core/expr/token.h"

static const char C_FAMILY[] =
    "alignas alignof and and_eq asm assert auto bitand bitor bool break case catch char char##_t "
    "char#_t class co_await co_return co_yield compl concept const const_cast consteval constexpr "
    "constinit continue DBL_* decltype default defined delete do double dynamic_cast else enum "
    "explicit export extern FALSE false float FLT_* for FP_* friend goto HALF_* HUGE_VAL* if "
    "INFINITY inline int int##_t int#_t INT_M* long M_#_PI* M_2_SQRTPI* M_E M_Ef* M_El M_LN#* "
    "M_LOG#* M_PI* M_SQRT#* main MAXFLOAT mutable namespace NAN new noexcept not not_eq NULL "
    "nullptr operator or or_eq out PI private protected ptrdiff_t public register "
    "reinterpret_cast requires restrict return short signed size_t sizeof SPLITSUM_* static "
    "static_assert static_cast std struct switch template this thread_local throw TRUE true try "
    "typedef typeid typename typeof typeof_unqual uint uint##_t uint#_t UINT_M* ulong union "
    "unsigned ushort using virtual void volatile wchar_t while xor xor_eq";

// Each also with a suffix for its precision, as in sinf.
static const char C_MATHEMATICS[] =
    "acos acosh asin asinh atan atan2 atanh cabs canonicalize carg cbrt ceil cexp conj copysign "
    "cos cosh dadd ddiv dfma dmul drem dsqrt dsub erf erfc exp exp10 exp2 expm1 f##add* f##div* "
    "f##fma* f##mul* f##sqrt* f##sub* f##x* fabs fadd fdim fdiv ffma finite floor fma fmax "
    "fmaximum* fmaxmag fmin fminimum* fminmag fmod fmul frexp fromfp fromfpx fsqrt fsub gamma "
    "getpayload hypot ilogb isinf isnan j0 j1 jn ldexp lgamma* llogb llrint llround log log10 "
    "log1p log2 logb lrint lround modf nan nearbyint nextafter nextdown nexttoward nextup pow "
    "remainder remquo rint round roundeven scalb scalbln scalbn setpayload* significand sin "
    "sincos sinh sqrt tan tanh tgamma totalorder* trunc ufromfp ufromfpx y0 y1 yn";

static const char C_LIBRARY[] =
    "*_ENDIAN *_t abort abs alloca atexit atof atoi atol be##toh bsearch BUFSIZ BYTE_ORDER calloc "
    "CHAR_BIT clock close complex div DOMAIN drand48* EDOM EOF ERANGE errno exit EXIT_* far "
    "fclose FD_* fd_mask fd_set FILE fopen fpclassify fprintf fread free fwrite getc getchar "
    "getenv gets htobe## htole## HUGE I IN index isalpha iscanonical isdigit iseqsig isfinite "
    "isgreater* isless* isnormal issignaling issubnormal isunordered iszero labs ldiv le##toh "
    "lerp link linux llabs malloc MATH_ERR* math_errhandling MB_CUR_MAX memchr memcmp memcpy "
    "memmove memset near NFDBITS noreturn offsetof open OUT OVERFLOW pause pipe printf putc "
    "putchar puts qsort raise rand RAND_MAX random random_data read realloc remove rename rewind "
    "rindex scanf select signal signbit signgam SING sleep small SNAN* snprintf sprintf srand "
    "stderr stdin stdout strcat strchr strcmp strcpy strlen strstr strtod strtof strtol sync "
    "system time timespec timeval tolower toupper u_char u_int u_long u_short UNDERFLOW unix wait "
    "WCONTINUED WEXIT* WIF* WIN32 WNOHANG WNOWAIT write WSTOP* WTERMSIG WUNTRACED";

static const char GLSL[] =
    "abs absoluteDifference *ackDouble2x32 *ackHalf2x16 acos acosh active addSaturate all any "
    "asin asinh atan atanh atomic_uint atomicA* atomicC* atomicE* atomicLoad atomicM* atomicOr "
    "atomicStore atomicXor attribute average averageRounded barrier bitCount bitfieldE* "
    "bitfieldI* bitfieldR* *BitsToDouble *BitsToFloat *BitsToFloat16 *BitsToHalf *BitsToInt16 "
    "*BitsToInt64 *BitsToUint16 *BitsToUint64 buffer bvec# cast ceil centroid clamp *coherent "
    "common controlBarrier cos cosh cross degrees determinant dFd* discard distance dmat#* dot "
    "dvec# EmitStreamVertex EmitVertex EndPrimitive EndStreamPrimitive equal exp exp2 external "
    "f##vec# faceforward filter findLSB findMSB fixed flat float##_t floatBitsTo* floor fma fract "
    "frexp ftransform fvec# fwidth fwidthCoarse fwidthFine greaterThan* groupMemoryBarrier highp "
    "hvec# i##vec# imageAtomic* imageLoad imageSamples imageSize imageStore in inout input "
    "interface interpolateAt* invariant inverse inversesqrt isinf isnan ivec# layout ldexp length "
    "lessThan* log log2 lowp mat# mat#x#* matrixCompMult max mediump memoryBarrier* min mix mod "
    "modf *mulExtended multiply32x16 noinline noise# nonprivate noperspective *norm2x16 *norm4x8 "
    "normalize notEqual outerProduct output pack## packed packFloat* packInt* packUint* partition "
    "patch pow precise precision radians readonly reflect refract resource round roundEven "
    "row_major sample sampler samplerShadow shadow#D* shared sign sin sinh smooth smoothstep sqrt "
    "step subgroup* subpassInput* subroutine subtractSaturate superp tan tanh texelFetch* texture "
    "textureG* textureL* textureN* textureO* textureP* textureQ* textureS* transpose trunc "
    "u##vec# uaddCarry uniform unpack* usubBorrow uvec# varying vec#* VULKAN writeonly";

// Each also with an i or a u before it.
static const char GLSL_RESOURCES[] =
    "image#D* imageBuffer imageCube* sampler#D* samplerBuffer samplerCube* samplerExternal* "
    "subpassInput* texture#D* textureBuffer textureCube*";

static const char HLSL[] =
    "abort asdouble asfloat asint asm_fragment asuint atan2 BlendState bool# bool#x# Buffer "
    "*ByteAddressBuffer cbuffer clip column_major compile compile_fragment CompileShader "
    "ComputeShader ConstantBuffer countbits ddx ddx_coarse ddx_fine ddy ddy_coarse ddy_fine "
    "DepthStencilState DepthStencilView DomainShader double# double#x# dst dword errorf f##tof## "
    "firstbithigh firstbitlow float# float#x# fmod frac fxgroup GeometryShader globallycoherent "
    "groupshared half half# half#x# HullShader InputPatch int# int#x# isfinite lerp line lineadj "
    "linear LineStream lit log10 mad matrix min##float* min##int* min##uint* msad4 mul "
    "nointerpolation noise OutputPatch packoffset pass pixelfragment PixelShader pixelshader "
    "point PointStream printf RasterizerState rcp RenderTargetView reversebits rsqrt RWBuffer "
    "RWTexture* sampler_state SamplerComparisonState samplerCUBE SamplerState saturate select "
    "sincos snorm stateblock stateblock_state string *StructuredBuffer SubpassInput* tbuffer "
    "technique technique## tex#D* texCUBE* Texture Texture#D* TextureBuffer TextureCube* triangle "
    "triangleadj TriangleStream uint# uint#x# unorm vector vertexfragment VertexShader "
    "vertexshader";

static const char WGSL[] =
    "abstract alias array arrayLength as async atomic await become binding_array bitcast "
    "const_assert continuing countLeadingZeros countOneBits countTrailingZeros crate debugger "
    "demote demote_to_helper diagnostic dpdx* dpdy* enable extends extractBits f16 f32 f64 "
    "faceForward "
    "fallthrough final finally firstLeadingBit firstTrailingBit fn from function get i32 i64 impl "
    "implements import insertBits instanceof inverseSqrt let loop macro macro_rules match meta "
    "module move mut nil null of override package premerge priv ptr pub quantizeToF16 read "
    "read_write ref regardless require reverseBits sampler_comparison Self self set storage super "
    "target texture_#d* texture_cube* texture_depth* texture_external texture_multisampled* "
    "texture_storage* textureDimensions trait type u32 u64 unless unsafe unsized use var wgsl "
    "where with workgroup write yield";

static const char METAL[] =
    "access as_type bfloat* bias char# compute constant copysign cospi depth2d* depthcube* device "
    "dfdx dfdy distance_squared divide exp10 fabs fast fdim fmax fmin fragment gradient#d ilogb "
    "isnormal kernel length_squared level long# max3 median3 metal min3 min_lod_clamp nextafter "
    "object_data packed_* powr ray_data rint rotate short# signbit sinpi tanpi texture#d* "
    "texturecube* thread threadgroup threadgroup_imageblock uchar uchar# ulong# ushort# vec "
    "vertex";

static bool matches(const char *pattern, size_t pattern_length, const char *word, size_t length)
{
    if (pattern[0] == '*') {
        size_t tail = pattern_length - 1;
        return length >= tail && memcmp(pattern + 1, word + length - tail, tail) == 0;
    }
    size_t i = 0;
    while (i < pattern_length && i < length &&
           (pattern[i] == '#' ? is_digit(word[i]) : word[i] == pattern[i])) {
        i++;
    }
    return i == pattern_length ? i == length : pattern[i] == '*';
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
            is_listed(C_MATHEMATICS, word, length - suffix)) {
            return true;
        }
    }
    return false;
}

bool is_reserved(const Dialect *dialect, const char *word)
{
    size_t length = strlen(word);
    if (is_listed(C_FAMILY, word, length) || dialect_spelling(dialect, word, length)) {
        return true;
    }
    if (!dialect->is_shader) {
        return is_listed(C_LIBRARY, word, length) || is_mathematical_function(word, length);
    }
    size_t sign = *word == 'i' || *word == 'u';
    return is_listed(GLSL, word, length) || is_listed(GLSL_RESOURCES, word, length) ||
           is_listed(GLSL_RESOURCES, word + sign, length - sign) || is_listed(HLSL, word, length) ||
           is_listed(WGSL, word, length) || is_listed(METAL, word, length);
}

bool is_reserved_locally(const Dialect *dialect, const char *word)
{
    const char *common_in_formulas = "average bias fast gamma index j0 j1 level time y0 y1";
    return is_reserved(dialect, word) && !is_listed(common_in_formulas, word, strlen(word));
}

bool has_reserved_start(const char *word)
{
    return is_listed("gl gl_* GL GL_* webgl webgl_*", word, strlen(word));
}
