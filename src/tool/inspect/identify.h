// Identifies a table: runs the coarse search, refines its best results and chooses among them.
#pragma once

#include "tool/inspect/ranking.h"

enum {
    MAX_ALTERNATIVES = 8,
    FEWEST_TEXELS = 16, // A smaller image could match a convention by chance.
};

typedef struct {
    bool found;
    Hypothesis hypothesis; // If none is found, the nearest; it has no channels if none is near.
    int noise_samples;     // Of the textbook estimator whose error it has, or 0.
    bool is_exact;         // It leaves no residual to explain.
    bool agrees_with_recipe;

    // Other hypotheses that the pixels do not rule out.
    int alternative_count;
    Hypothesis alternatives[MAX_ALTERNATIVES];
} Match;

// `stated` is the hypothesis of the file's recipe, or NULL. It only breaks near ties.
bool identify_image(const Storage *storage, const Hypothesis *stated, Isa isa, Match *match,
                    Error *error);
