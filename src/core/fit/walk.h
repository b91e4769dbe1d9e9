// Stochastic local search: a random walk from formula to formula, one edit at a time, that keeps
// near a target cost.
#pragma once

#include "core/fit/patterns.h"
#include "core/fit/screening.h"
#include "core/fit/solver.h"

// What all walks share.
typedef struct {
    const Graph *signature; // Only its inputs and outputs matter.
    const Interval *domain;
    Samples training;   // A few points, to fit on.
    Samples validation; // More points, to measure on.
    int power;          // Errors are measured in this norm.
    int max_parameters;
    double noise; // The error that rounding to floats leaves in any formula.
    Patterns patterns;
} WalkSpace;

// One thread's memory.
typedef struct {
    const WalkSpace *space;
    Solver solver;
    Screening screening;
} Workspace;

typedef struct {
    Candidate candidate;
    Random random;
    const Graph *start; // If set, the next step starts from this pattern.
    bool raises_degree; // Steps only raise the degree, while that helps and the cost allows.
    bool adds_function; // The next step or few try to add a division or a function.
    int nodes_to_prune; // Nodes below this index are yet to be tried for removal.
    int target_cost;
    int steps_left;
    bool has_moved; // The last step changed the candidate.
    double work;    // Roughly how many floating-point operations the last step took.
} Walk;

bool workspace_create(const WalkSpace *space, Arena *arena, Workspace *workspace, Error *error);

// Tries one edit, and moves there if the result is free of poles and not much worse.
void walk_step(Walk *walk, Workspace *workspace);

// Fits the candidate's parameters roughly, and sets its error.
void candidate_refit(Candidate *candidate, Workspace *workspace);

// Removes each operation that the candidate is as good without.
void candidate_prune(Candidate *candidate, Workspace *workspace);
