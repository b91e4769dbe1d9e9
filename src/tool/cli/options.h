// An option's row drives its parsing, its line of help, and the config key that it sets. Each
// command's file has its own rows; the groups here are those that several commands share.
#pragma once

#include "formats/emit/language.h"
#include "support/base/catalog.h"

// What an option adds to a config that is built from flags. See flag_config.h.
typedef enum {
    ROLE_NONE,      // Nothing: the command reads it with flag_value.
    ROLE_KEY,       // It sets `key`.
    ROLE_OUTPUT,    // It adds a file to "outputs".
    ROLE_IMAGE_KEY, // It sets `key` in the outputs that are images.
    ROLE_CODE_KEY,  // It sets `key` in the outputs that are code.
    ROLE_REPORT,    // It adds a file to the config's "report".
} Role;

typedef struct {
    Entry entry;
    const char *value; // The placeholder that the help shows. NULL for a switch.
    Role role;
    const char *key;
    const char *section; // The object that holds the key or the outputs, if not the item itself.
    CodeKind code;       // For ROLE_OUTPUT: the kind of code that those outputs take, or 0.
    bool takes_list;     // A value with a comma or a digit becomes a list.
    bool repeats;        // It may be given more than once.
} Option;

extern const Catalog OUTPUT_OPTIONS; // How images are stored and code is written.
extern const Catalog NAME_OPTIONS;   // Names in emitted code.
extern const Catalog ERROR_OPTIONS;  // Limiting and reporting the error.
extern const Catalog BUILD_OPTIONS;  // Running as a build step.
extern const Catalog COMMON_OPTIONS; // Every command has these, without listing them.
