// From users' names to identifiers that a compiler takes.
#pragma once

#include "formats/emit/dialect.h"
#include "support/base/text.h"

enum {
    LONGEST_KEPT = 63,                // Characters of a name.
    LONGEST_STEM = LONGEST_KEPT + 11, // With a prefix and a hash.
};

typedef struct {
    char text[2 * LONGEST_STEM + 16]; // Room for two stems and a suffix.
} Identifier;

// ASCII words joined by single underscores: "my table" gives my_table. It may be a keyword, but any
// word can follow it after an underscore. A name that loses letters gains a hash of itself.
Identifier identifier_stem(const char *name);

// The stem, and an underscore if the dialect reserves it.
Identifier identifier_for(const Dialect *dialect, const char *name);

Identifier identifier_in_capitals(Identifier identifier);

// The macro of an include guard: different for any two names.
Identifier identifier_of_guard(const char *name, const char *contents);

// Refuses two different names whose code could not be included together, as "a b" and "a-b".
bool identifiers_check_distinct(const char *name, const char *other_name, Error *error);
