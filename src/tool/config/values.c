#include "tool/config/values.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "support/os/path.h"

typedef char Word[MAX_NAME_BYTES + 1];

static bool fail_type(const Setting *setting, const char *expected, Error *error)
{
    static const char *const kinds[] = {
        [SETTING_NULL] = "null",    [SETTING_BOOL] = "true or false", [SETTING_NUMBER] = "a number",
        [SETTING_ARRAY] = "a list", [SETTING_OBJECT] = "an object",
    };
    if (setting->kind == SETTING_STRING) {
        return FAIL_AT(setting, error, "found the text \"%.80s\"; write %s", setting->text,
                       expected);
    }
    return FAIL_AT(setting, error, "found %s; write %s", kinds[setting->kind], expected);
}

// Copies the text into `word` without surrounding blanks, cut to MAX_NAME_BYTES.
static char *trimmed(const char *text, Word word)
{
    text += strspn(text, " \t");
    size_t length = strnlen(text, MAX_NAME_BYTES);
    while (length > 0 && strchr(" \t", text[length - 1])) {
        length--;
    }
    word[length] = '\0';
    return memcpy(word, text, length);
}

static bool has_control_character(const char *text)
{
    while ((unsigned char)*text >= ' ' && *text != 0x7f) {
        text++;
    }
    return *text != '\0';
}

typedef enum {
    ANY_NUMBER,
    WHOLE_NUMBER,
} NumberKind;

// A decimal comma is accepted, unless it could be a thousands separator, as in "1,500".
static bool quoted_number(const Setting *setting, NumberKind kind, const char *expected,
                          double *value, Error *error)
{
    Word word;
    char *mark = strpbrk(trimmed(setting->text, word), kind == WHOLE_NUMBER ? ",." : ",");
    bool may_group_thousands = mark && strlen(mark) == 4 && word[strspn(word, "+-")] != '0';
    if (mark) {
        *mark = '.';
    }
    if (strlen(setting->text) > MAX_NAME_BYTES || !text_to_number(word, value)) {
        return fail_type(setting, expected, error);
    }
    return !may_group_thousands ||
           FAIL_AT(setting, error,
                   "the mark in \"%s\" could stand for decimals or thousands; write 1.5 or 1500",
                   setting->text);
}

static bool read_in_range(const Setting *setting, Range range, NumberKind kind, double *value,
                          Error *error)
{
    char expected[96];
    snprintf(expected, sizeof expected, "a %snumber from %.10g to %.10g",
             kind == WHOLE_NUMBER ? "whole " : "", range.low, range.high);
    if (setting->kind != SETTING_NUMBER && setting->kind != SETTING_STRING) {
        return fail_type(setting, expected, error);
    }
    double number = setting->number;
    if (setting->kind == SETTING_STRING &&
        !quoted_number(setting, kind, expected, &number, error)) {
        return false;
    }
    if (number < range.low || number > range.high) {
        return FAIL_AT(setting, error, "%.10g is out of range; write %s", number, expected);
    }
    if (kind == WHOLE_NUMBER && number != floor(number)) {
        return FAIL_AT(setting, error, "%.15g has a fraction; write %s", number, expected);
    }
    *value = number;
    return true;
}

bool read_number(const Setting *setting, Range range, double *value, Error *error)
{
    return !setting || read_in_range(setting, range, ANY_NUMBER, value, error);
}

bool read_int(const Setting *setting, Range range, int *value, Error *error)
{
    double number = *value;
    bool ok = !setting || read_in_range(setting, range, WHOLE_NUMBER, &number, error);
    *value = (int)number;
    return ok;
}

bool read_seed(const Setting *setting, uint32_t *seed, Error *error)
{
    double number = *seed;
    bool ok =
        !setting || read_in_range(setting, (Range){0, UINT32_MAX}, WHOLE_NUMBER, &number, error);
    *seed = (uint32_t)number;
    return ok;
}

bool read_error_limit(const Setting *setting, double *limit, Error *error)
{
    return read_number(setting, (Range){1e-30, 1e30}, limit, error);
}

bool read_bool(const Setting *setting, bool *value, Error *error)
{
    if (!setting) {
        return true;
    }
    Word word = "";
    if (setting->kind == SETTING_STRING) {
        trimmed(setting->text, word);
    }
    if (setting->kind != SETTING_BOOL && !names_match(word, "true") &&
        !names_match(word, "false")) {
        return fail_type(setting, "true or false", error);
    }
    *value = setting->number != 0 || names_match(word, "true");
    return true;
}

bool read_string(const Setting *setting, const char **text, Error *error)
{
    if (setting && setting->kind != SETTING_STRING) {
        return fail_type(setting, "text in double quotes", error);
    }
    *text = setting ? setting->text : *text;
    return true;
}

bool read_name(const Setting *setting, const char **name, Error *error)
{
    if (!setting || !read_string(setting, name, error)) {
        return !setting;
    }
    if (!**name || strlen(*name) > MAX_NAME_BYTES || has_control_character(*name)) {
        return FAIL_AT(setting, error,
                       "a name has 1 to %d bytes, and no tab or line break; choose another",
                       MAX_NAME_BYTES);
    }
    return true;
}

bool read_path(const Setting *setting, Arena *arena, const char **path, Error *error)
{
    if (!setting || !read_string(setting, path, error)) {
        return !setting;
    }
    size_t length = strlen(*path);
    if (length == 0 || length > MAX_PATH_BYTES) {
        return FAIL_AT(setting, error, "a path has 1 to %d bytes, and this has %zu; choose another",
                       MAX_PATH_BYTES, length);
    }
    if (setting->flag) {
        return true;
    }
    if (has_control_character(*path)) {
        return FAIL_AT(setting, error,
                       "the path holds a control character, since JSON reads a backslash before n, "
                       "t, r, b or f as one; write / or \\\\ between folders");
    }
    if (!PATHS_HAVE_DRIVES && length > 2 && (*path)[1] == ':' && strchr("/\\", (*path)[2])) {
        return FAIL_AT(setting, error,
                       "\"%s\" starts with a Windows drive, which this system lacks; write it "
                       "relative to the config",
                       *path);
    }
    if ((!PATHS_HAVE_DRIVES && strncmp(*path, "\\\\", 2) == 0) || strncmp(*path, "~/", 2) == 0) {
        return FAIL_AT(setting, error,
                       "\"%s\" starts with a network share or ~, which a config cannot name; write "
                       "it relative to the config",
                       *path);
    }
    char *portable = arena_copy(arena, *path, length, error);
    for (size_t i = 0; portable && i < length; i++) {
        if (portable[i] == '\\') {
            portable[i] = '/';
        }
    }
    *path = portable;
    return portable != NULL;
}

bool read_row(const Setting *setting, const Catalog *catalog, void *row, Error *error)
{
    if (!setting) {
        return true;
    }
    if (setting->kind != SETTING_STRING) {
        char expected[128];
        snprintf(expected, sizeof expected, "a name, such as \"%s\"",
                 ((const Entry *)catalog->rows)->name);
        return fail_type(setting, expected, error);
    }
    Word word;
    const void *found = catalog_require(catalog, trimmed(setting->text, word), error);
    if (!found) {
        return FAIL_LOCATED(setting, error);
    }
    memcpy(row, &found, sizeof found);
    return true;
}

bool check_object(const Setting *setting, const Keys *keys, Error *error)
{
    Entry entries[COUNT_OF(keys->names)] = {0};
    Catalog catalog = {"key", entries, 0, sizeof entries[0]};
    for (; catalog.count < COUNT_OF(entries) && keys->names[catalog.count]; catalog.count++) {
        entries[catalog.count].name = keys->names[catalog.count];
    }
    if (setting && setting->kind != SETTING_OBJECT) {
        char expected[128];
        snprintf(expected, sizeof expected, "an object, such as {\"%s\": ...}",
                 keys->names[catalog.count - 1]);
        return fail_type(setting, expected, error);
    }
    for (const Setting *member = setting ? setting->first : NULL; member; member = member->next) {
        if (!catalog_require(&catalog, member->key, error)) {
            return FAIL_LOCATED(member, error);
        }
        const Setting *first = setting_get(setting, member->key);
        if (first != member) {
            return FAIL_AT(member, error, "the key is repeated from line %d; keep one of them",
                           first->place.line);
        }
    }
    return true;
}

bool check_dictionary(const Setting *setting, int max_count, Error *error)
{
    if (setting && setting->kind != SETTING_OBJECT) {
        return fail_type(setting, "an object, in { }", error);
    }
    if (setting && setting->child_count > max_count) {
        return FAIL_AT(setting, error, "%d entries are past the limit of %d; use fewer",
                       setting->child_count, max_count);
    }
    for (const Setting *member = setting ? setting->first : NULL; member; member = member->next) {
        for (const Setting *before = setting->first; before != member; before = before->next) {
            if (strcmp(before->key, member->key) == 0) {
                return FAIL_AT(member, error, "the key is repeated from line %d; keep one of them",
                               before->place.line);
            }
        }
    }
    return true;
}

bool check_present(const Setting *object, const char *key, Error *error)
{
    return setting_get(object, key) ||
           FAIL_AT(object, error, "the key \"%s\" is missing; add it", key);
}

bool read_list(const Setting *setting, Range count, List *list, Error *error)
{
    *list = !setting                         ? (List){0}
            : setting->kind == SETTING_ARRAY ? (List){setting->first, setting->child_count}
                                             : (List){setting, 1};
    if (setting && (list->count < count.low || list->count > count.high)) {
        return count.low == count.high
                   ? FAIL_AT(setting, error, "found %d of them; write a list of %g", list->count,
                             count.low)
                   : FAIL_AT(setting, error, "found %d of them; write a list of %g to %g",
                             list->count, count.low, count.high);
    }
    return true;
}
