// Searches for the formulas with the least error at each cost.
#pragma once

#include "core/fit/walk.h"
#include "support/compute/compute.h"

enum {
    KEPT_PER_COST = 4
};

// The best formulas of one cost, best first.
typedef struct {
    Candidate candidates[KEPT_PER_COST];
    int count;
} Shortlist;

typedef struct {
    const Compute *compute;
    Workspace *workspaces; // One for each thread.
    int max_cost;
    double work; // In floating-point operations, roughly. Unlike time, it is repeatable.
    uint32_t seed;
    Buffer *log; // Optional. Gets a line for each formula that is the best so far at max_cost.
} FormulaSearch;

// Returns a shortlist for each cost from 0 to max_cost, or NULL on error. That of 0 is never empty.
Shortlist *formula_search_run(const FormulaSearch *search, Arena *arena, Error *error);
