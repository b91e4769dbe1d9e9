// The recipe embedded in a table's file, and checks of the pixels against it.
#pragma once

#include "tool/inspect/storage.h"

typedef struct {
    Layout layout;
    const Encoding *encoding;
    Method method; // Its sequence is NULL where the recipe names none.
} LutRecipe;

Hypothesis lut_recipe_hypothesis(const LutRecipe *recipe);

// Whether the image has the recipe's size and enough channels.
bool lut_recipe_fits(const LutRecipe *recipe, const Storage *storage);

// Whether the pixels have a noticeable error that the recipe's sampling method reproduces. Such a
// table agrees with its recipe, however far it is from the true integral. Requires lut_recipe_fits.
bool lut_recipe_explains_error(const LutRecipe *recipe, const Storage *storage, Isa isa,
                               bool *explains, Error *error);
