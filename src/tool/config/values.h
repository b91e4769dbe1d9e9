// Reads a setting as a value of some type. An absent setting (NULL) is no error, and leaves the
// default.
#pragma once

#include "support/base/catalog.h"
#include "tool/config/setting.h"

enum {
    MAX_NAME_BYTES = 200,
    MAX_PATH_BYTES = 1024,
};

typedef struct {
    double low, high; // Both allowed.
} Range;

// Numbers and bools may be written in quotes.
bool read_number(const Setting *setting, Range range, double *value, Error *error);
bool read_int(const Setting *setting, Range range, int *value, Error *error);
bool read_seed(const Setting *setting, uint32_t *seed, Error *error);
bool read_error_limit(const Setting *setting, double *limit, Error *error);
bool read_bool(const Setting *setting, bool *value, Error *error);
bool read_string(const Setting *setting, const char **text, Error *error);
bool read_name(const Setting *setting, const char **name, Error *error);

// Turns backslashes into slashes, unless the path comes from a flag.
bool read_path(const Setting *setting, Arena *arena, const char **path, Error *error);

// `row` is the address of a pointer to the catalog's type of row.
bool read_row(const Setting *setting, const Catalog *catalog, void *row, Error *error);

// The keys that an object may have. The JSON Schema and docs/config.md describe them.
typedef struct {
    const char *names[32];
} Keys;

// An object with no repeated key, and none but these.
bool check_object(const Setting *setting, const Keys *keys, Error *error);

// An object whose keys are the user's to choose.
bool check_dictionary(const Setting *setting, int max_count, Error *error);

bool check_present(const Setting *object, const char *key, Error *error);

// Where a list is expected, a lone value counts as a list of one.
typedef struct {
    const Setting *first; // The others follow through `next`.
    int count;
} List;

bool read_list(const Setting *setting, Range count, List *list, Error *error);
