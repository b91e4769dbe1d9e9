#include "formats/emit/identifier.h"

#include <stdio.h>
#include <string.h>

#include "core/expr/token.h"
#include "formats/emit/reserved.h"
#include "support/base/catalog.h"

// FNV-1a.
static unsigned hash_of(const char *text)
{
    uint32_t hash = 2166136261U;
    for (; *text; text++) {
        hash = (uint32_t)((uint64_t)(hash ^ (unsigned char)*text) * 16777619U);
    }
    return hash;
}

// Returns whether any letter was lost.
static bool join_words(const char *name, char words[LONGEST_KEPT + 1])
{
    size_t length = 0;
    bool lost = false;
    bool after_gap = false;
    for (const char *c = name; *c; c++) {
        if (*c == '_' || !is_name_character(*c)) {
            lost |= (unsigned char)*c > 0x7f;
            after_gap = length > 0;
        } else if (length + after_gap >= LONGEST_KEPT) {
            lost = true;
        } else {
            if (after_gap) {
                words[length++] = '_';
            }
            words[length++] = *c;
            after_gap = false;
        }
    }
    words[length] = '\0';
    return lost || length == 0;
}

Identifier identifier_stem(const char *name)
{
    char words[LONGEST_KEPT + 1];
    bool lost = join_words(name, words);
    bool starts_badly = !*words || is_digit(*words) || has_reserved_start(words);

    Identifier stem;
    int length = snprintf(stem.text, sizeof stem.text, "%s%s", starts_badly ? "x_" : "", words);
    if (lost) {
        const char *joint = *words ? "_" : "";
        snprintf(stem.text + length, sizeof stem.text - (size_t)length, "%s%08x", joint,
                 hash_of(name));
    }
    return stem;
}

Identifier identifier_for(const Dialect *dialect, const char *name)
{
    Identifier identifier = identifier_stem(name);
    if (is_reserved(dialect, identifier.text)) {
        memcpy(identifier.text + strlen(identifier.text), "_", sizeof "_");
    }
    return identifier;
}

Identifier identifier_in_capitals(Identifier identifier)
{
    for (char *c = identifier.text; *c; c++) {
        if (*c >= 'a' && *c <= 'z') {
            *c = (char)(*c - 'a' + 'A');
        }
    }
    return identifier;
}

Identifier identifier_of_guard(const char *name, const char *contents)
{
    Identifier stem = identifier_stem(name);
    char hash[16] = "";
    if (strcmp(stem.text, name) != 0 || strpbrk(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")) {
        snprintf(hash, sizeof hash, "_%08x", hash_of(name));
    }
    Identifier guard;
    snprintf(guard.text, sizeof guard.text, "splitsum_%.16s_%.*s%s", contents, LONGEST_STEM,
             stem.text, hash);
    return identifier_in_capitals(guard);
}

bool identifiers_check_distinct(const char *name, const char *other_name, Error *error)
{
    Identifier stem = identifier_stem(name);
    if (strcmp(name, other_name) != 0 && names_match(stem.text, identifier_stem(other_name).text)) {
        return FAIL_INPUT(error, "\"%.80s\" and \"%.80s\" would both be %s in code; rename one",
                          name, other_name, stem.text);
    }
    return true;
}
