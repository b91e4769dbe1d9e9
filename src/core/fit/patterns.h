// A pattern is a small formula that a search puts in the place of a term. In each, v is the term
// that is replaced, and a and b are other terms or inputs.
#pragma once

#include "core/expr/parse.h"

// The parameters that a pattern may use.
typedef enum {
    PATTERN_P, // p and q start where they keep the formula's value most nearly as it was.
    PATTERN_Q,
    PATTERN_RATE,  // k: a random number of the order of 1 over a's range.
    PATTERN_LEVEL, // m: a value that a takes.
    PATTERN_RATIO, // s: a random positive number of the order of a / b.
    PATTERN_TINY,  // e: far smaller than a.
    PATTERN_LIMIT, // w: a value that v takes.
    PATTERN_GUARD, // g: like e, to keep a quotient from 0 / 0.
    PATTERN_LOW,   // low and high: the ends of a's range. Only in PATTERNS_START.
    PATTERN_HIGH,
    PATTERN_PARAMETER_COUNT,
} PatternParameter;

// The parameters that become constants, and are not fitted.
#define PATTERN_CONSTANTS (1U << PATTERN_GUARD | 1U << PATTERN_LOW | 1U << PATTERN_HIGH)

typedef enum {
    PATTERNS_START,    // Whole formulas to start from.
    PATTERNS_TERM,     // These add multiplications and additions.
    PATTERNS_FUNCTION, // These add a division or a function.
    PATTERNS_REPLACE,  // These trade a term for another, and may lower the cost.
    PATTERN_KIND_COUNT,
} PatternKind;

typedef struct {
    Graph *graphs;
    int count;
} PatternList;

typedef struct {
    PatternList kinds[PATTERN_KIND_COUNT];
    const Graph *operand;  // Just a.
    const Graph *term;     // v + p * a
    const Graph *saturate; // saturate(v)
} Patterns;

bool patterns_parse(Arena *arena, Patterns *patterns, Error *error);
