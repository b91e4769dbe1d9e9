// What a file's recipe says, and whether its method accounts for the pixels.
#pragma once

#include "inspect/storage.h"

typedef struct {
    Layout layout;
    const Encoding *encoding;
    Method method; // Its sequence is NULL where the recipe names none.
} Claim;

Reading claim_reading(const Claim *claim);

// Whether the image has the claim's size, and room for its channels.
bool claim_fits(const Claim *claim, const Storage *storage);

// Whether the pixels are off, by just what the claim's own method is off. Such a table is what it
// says, however little it resembles the true integral. The claim must fit.
bool claim_explains_error(const Claim *claim, const Storage *storage, Isa isa, bool *explains,
                          Error *error);
