#include "core/fit/patterns.h"

// clang-format off
// NOLINTBEGIN(bugprone-suspicious-missing-comma): macros are spliced into some texts.

#define GAUSSIAN "exp2(-((k * a - k * m) * (k * a - k * m)))"
// These rise from 0 to 1 with a / b, as Smith's masking does with n_dot_v / alpha.
#define SHARE "(a / (a + (s * b + g)))"
#define SHARE_OF_SQUARE "(a / (a + (s * (b * b) + g)))"

// Adding terms to these gives polynomials and rationals, and those times a root or an exponential.
static const char *const STARTS[] = {
    "p * a + q",
    "p * a * b + q",
    "(p * a + q) / (1 + e * k * k * a)",
    "(p * a + q) * a / (1 + e * k * k * a)",
    // Odd and even functions.
    "(p * (a * a) + q) * a",
    "(p * (a * a) + q) * a / (1 + k * k * (a * a))",
    "(p * abs(a) + q) * a",
    "p * a / (1 + abs(k) * abs(a))",
    "p * (a * a) + q",
    "(p * (a * a) + q) / (1 + k * k * (a * a))",
    "p * abs(a) + q",
    "p * a / sqrt(1 + k * k * (a * a))",
    "sign(a) * (sqrt(high - abs(a)) * p + q)",
    // Functions with an infinite slope, or a flat stretch, at one end.
    "sqrt(high - a) * (p * a + q)",
    "sqrt(high - a) * p + q",
    "sqrt(a - low) * (p * a + q)",
    "sqrt(a - low) * p + q",
    "sqrt(sqrt(a - low)) * p + sqrt(a - low) * q",
    "(high - a) * (high - a) * ((high - a) * (high - a)) * (p * a + q)",
    "(a - low) * (a - low) * ((a - low) * (a - low)) * (p * a + q)",
    // Growth and decay.
    "p * exp2(k * (a - low)) + q",
    "p * " GAUSSIAN " + q",
    "p * log2(a - low + e) + q",
    "p * " SHARE " + q",
    "p * " SHARE_OF_SQUARE " + q",
};

// A pattern that is listed twice is drawn twice as often. The first term and the first two
// replacements also have names in Patterns, so they keep their places.
static const char *const TERMS[] = {
    "v + p * a", "v + p", "v * p", "v + p * a", "v + p * a", "v + p * a", "v * (p * a + q)",
    "v * p + q * a", "v + a * b", "v + p * a * b", "v + a * (p * b + q)", "v * a", "v * v",
    "v * (a + p)", "v + a", "v - a", "saturate(v)", "abs(v)", "min(v, w)", "max(v, w)",
    "min(v, a)", "max(v, a)", "v + p * saturate(k * (a - m))", "v + p * abs(a - m)",
};

static const char *const FUNCTION_TERMS[] = {
    "v / (1 + p * a)", "v * exp2(p * a)", "v / a", "p * sqrt(abs(v)) + q", "p * exp2(v) + q",
    "v + p * exp2(k * a)", "v + p * sqrt(abs(a))", "v + p / (a + e + abs(m))",
    "v + p * " SHARE, "v + p * " SHARE_OF_SQUARE, "v + p * log2(abs(a) + e)",
    "v + p * " GAUSSIAN, "v * (p * exp2(k * a) + q)", "v * (p * " SHARE " + q)",
};

static const char *const REPLACEMENTS[] = {
    "a", "saturate(v)", "a", "a", "a", "p", "p * a", "a + p", "p * a + q", "a * b", "p * a + b",
    "a * b + p", "1 - a",
};

static const Parameter PARAMETERS[PATTERN_PARAMETER_COUNT] = {
    {"p", 0}, {"q", 0}, {"k", 0}, {"m", 0}, {"s", 0}, {"e", 0}, {"w", 0}, {"g", 0},
    {"low", 0}, {"high", 0},
};

// NOLINTEND(bugprone-suspicious-missing-comma)
// clang-format on

static const struct {
    const char *const *texts;
    int count;
} KINDS[PATTERN_KIND_COUNT] = {
    [PATTERNS_START] = {STARTS, COUNT_OF(STARTS)},
    [PATTERNS_TERM] = {TERMS, COUNT_OF(TERMS)},
    [PATTERNS_FUNCTION] = {FUNCTION_TERMS, COUNT_OF(FUNCTION_TERMS)},
    [PATTERNS_REPLACE] = {REPLACEMENTS, COUNT_OF(REPLACEMENTS)},
};

bool patterns_parse(Arena *arena, Patterns *patterns, Error *error)
{
    for (int kind = 0; kind < PATTERN_KIND_COUNT; kind++) {
        Graph *graphs = arena_alloc(arena, (size_t)KINDS[kind].count, sizeof *graphs, error);
        patterns->kinds[kind] = (PatternList){graphs, KINDS[kind].count};
        for (int i = 0; i < KINDS[kind].count; i++) {
            Formula formula = {PARAMETERS, PATTERN_PARAMETER_COUNT,
                               .outputs = &(Definition){"y", KINDS[kind].texts[i]},
                               .output_count = 1};
            if (!graphs || !formula_parse(&formula, &(InputNames){{"v", "a", "b"}, 3}, arena,
                                          &graphs[i], error)) {
                return false;
            }
        }
    }
    patterns->term = &patterns->kinds[PATTERNS_TERM].graphs[0];
    patterns->operand = &patterns->kinds[PATTERNS_REPLACE].graphs[0];
    patterns->saturate = &patterns->kinds[PATTERNS_REPLACE].graphs[1];
    return true;
}
