// A candidate formula in a search, and the edits that turn it into another. It is a small graph
// with its parameters' values, in one struct that can be copied. Each tunable number is a
// parameter.
#pragma once

#include "core/expr/parse.h"

enum {
    MAX_CANDIDATE_NODES = 256,
    MAX_CANDIDATE_PARAMETERS = 96,
    MAX_PATTERN_NODES = 32,
    EVERY_USER = -1,
};

typedef struct {
    Node nodes[MAX_CANDIDATE_NODES];
    Graph shape; // Without `nodes`: candidate_graph adds that.
    double parameters[MAX_CANDIDATE_PARAMETERS];
    int cost;
    double error;
} Candidate;

// A place where a node's value is used. Its user is the operation or the output that reads it.
typedef struct {
    int node;
    int user;     // A node, an output's index plus the node count, or EVERY_USER.
    int argument; // Which argument of that operation.
} Site;

// Puts a small formula in a site's place.
typedef struct {
    Site site;
    const Graph *pattern; // Its inputs are the site's node and the two operands.
    int operands[2];      // Nodes that do not depend on the site.
    double parameters[MAX_PATTERN_NODES];
    unsigned fixed_mask; // Bit j: the pattern's parameter j becomes a constant.
} Edit;

Graph candidate_graph(const Candidate *candidate); // It points into the candidate.

// With the inputs and outputs of `signature`. Each output is a parameter.
void candidate_of_constants(const Graph *signature, Candidate *candidate);

// Returns false if the result is too large. The result's error is not set.
bool candidate_edit(const Candidate *candidate, const Edit *edit, Candidate *result);

// The same in a fraction of the time, for estimating the cost: equal terms are not merged.
bool candidate_edit_unmerged(const Candidate *candidate, const Edit *edit, Candidate *result);

// Writes it as a user would. Parameters are named c0, c1, ..., and what is used twice t0, t1, ...
bool candidate_to_formula(const Candidate *candidate, Arena *arena, Formula *formula, Error *error);
