// The first, coarse half of the search: which way does the table lie, and what is in each slot?
#pragma once

#include "inspect/ranking.h"

typedef enum {
    SURVEY_THOROUGH,
    SURVEY_QUICK, // Only linear values, rows in their place, and the right alpha in the term.
} SurveyDepth;

// Tries every pair of axes, flip, visibility term, transfer and channel, and ranks the best reading
// of each orientation. Padding is NULL among its channels, as is a slot that resembles none.
bool survey_orientations(const Storage *storage, SurveyDepth depth, Isa isa, Ranking *orientations,
                         Error *error);
