// The program's options. One table drives parsing, help, and the configs that flags stand for.
#pragma once

#include "base/catalog.h"

typedef enum {
    IN_BAKE = 1 << 0,
    IN_LUT = 1 << 1,
    IN_ENV = 1 << 2,
    IN_COMPARE = 1 << 3,
    IN_INSPECT = 1 << 4,
    IN_LIST = 1 << 5,
    EVERYWHERE = (1 << 6) - 1,
} CommandSet;

// What an option means to the config that `lut` or `env` builds.
typedef enum {
    ROLE_NONE,
    ROLE_KEY,       // The value of its key. Commas make a list, where it takes one.
    ROLE_OUTPUT,    // One more of the "outputs".
    ROLE_IMAGE_KEY, // The value of its key in every image among the outputs.
    ROLE_REPORT,
} Role;

typedef struct {
    Entry entry;
    const char *value; // As the help shows it. NULL for a switch.
    unsigned commands; // A CommandSet.
    Role role;
    const char *key;
    const char *section; // The object that holds the key, if not the table or environment itself.
    bool takes_list;
    bool repeats;
} Option;

extern const Catalog OPTIONS;
