// Thins a table and its candidates' errors out to what pictures need.
#pragma once

#include "compare/measure.h"

bool sketch_table(const Operand *table, Arena *arena, Sketch *sketch, Error *error);

bool sketch_errors(const Pairing *pairing, Arena *arena, Sheets *errors, Error *error);
