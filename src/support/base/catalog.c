#include "support/base/catalog.h"

#include <limits.h>
#include <string.h>

#include "support/base/buffer.h"

enum {
    LONGEST_COMPARED = 64
};

static int lower_case(char letter)
{
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

bool names_match(const char *a, const char *b)
{
    while (*a && lower_case(*a) == lower_case(*b)) {
        a++;
        b++;
    }
    return !*a && !*b;
}

static int compared_length(const char *name)
{
    size_t length = strlen(name);
    return length < LONGEST_COMPARED ? (int)length : LONGEST_COMPARED;
}

// Insertions, deletions, substitutions and swaps of neighbours each count one.
static int edit_distance(const char *a, const char *b)
{
    int a_length = compared_length(a);
    int b_length = compared_length(b);
    int edits[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1] = {{0}};
    for (int i = 0; i <= a_length; i++) {
        for (int j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                edits[i][j] = i + j;
                continue;
            }
            int best = edits[i - 1][j - 1] + (lower_case(a[i - 1]) != lower_case(b[j - 1]));
            best = min_int(best, min_int(edits[i - 1][j], edits[i][j - 1]) + 1);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                best = min_int(best, edits[i - 2][j - 2] + 1);
            }
            edits[i][j] = best;
        }
    }
    return edits[a_length][b_length];
}

// NULL when no name is close enough to be a likely misspelling.
static const char *nearest_name(const Catalog *catalog, const char *name)
{
    const char *nearest = NULL;
    int fewest_edits = INT_MAX;
    for (size_t i = 0; i < catalog->count; i++) {
        const Entry *entry = catalog_row(catalog, i);
        int edits = edit_distance(name, entry->name);
        int longer = max_int(compared_length(name), compared_length(entry->name));
        bool plausible = 2 * edits <= longer || (strlen(name) > 2 && strstr(entry->name, name));
        if (plausible && edits < fewest_edits) {
            nearest = entry->name;
            fewest_edits = edits;
        }
    }
    return nearest;
}

const void *catalog_row(const Catalog *catalog, size_t index)
{
    return (const char *)catalog->rows + index * catalog->row_size;
}

const void *catalog_find(const Catalog *catalog, const char *name)
{
    for (size_t i = 0; i < catalog->count; i++) {
        const Entry *entry = catalog_row(catalog, i);
        if (names_match(entry->name, name)) {
            return entry;
        }
    }
    return NULL;
}

const void *catalog_require(const Catalog *catalog, const char *name, Error *error)
{
    const void *row = catalog_find(catalog, name);
    if (row) {
        return row;
    }
    Buffer remedy = {0};
    const char *nearest = nearest_name(catalog, name);
    if (nearest) {
        buffer_printf(&remedy, "did you mean \"%s\"? Choose from", nearest);
    } else {
        buffer_print(&remedy, "choose from");
    }
    for (size_t i = 0; i < catalog->count; i++) {
        const Entry *entry = catalog_row(catalog, i);
        buffer_printf(&remedy, "%s %s", i > 0 ? "," : "", entry->name);
    }
    error_set(error, STATUS_BAD_INPUT, "unknown %s \"%.80s\"; %s", catalog->noun, name,
              buffer_text(&remedy));
    buffer_free(&remedy);
    return NULL;
}
