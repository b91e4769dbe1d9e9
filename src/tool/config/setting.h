// A config as a tree in which each setting knows where it was written: in a file, or as a flag.
#pragma once

#include "support/base/text.h"

typedef enum {
    SETTING_NULL,
    SETTING_BOOL,
    SETTING_NUMBER,
    SETTING_STRING,
    SETTING_ARRAY,
    SETTING_OBJECT,
} SettingKind;

typedef struct Setting {
    SettingKind kind;
    const char *key;  // NULL unless it is an object's member.
    const char *text; // A string's value.
    double number;    // A number's value, or 0 or 1 for a bool.

    TextPlace place;  // The line is 0 unless it was parsed from JSON.
    const char *flag; // The flag that it comes from, or NULL.

    struct Setting *parent, *first, *last, *next;
    int child_count;
} Setting;

// NULL on failure.
Setting *setting_parse(const char *json, Arena *arena, Error *error);

// Adds a copy of `child` after the parent's other children. A root has no parent.
Setting *setting_add(Setting *parent, Setting child, Arena *arena, Error *error);

// The member with this key, in any letter case, or NULL. `object` may be NULL, too.
const Setting *setting_get(const Setting *object, const char *key);

// Puts the setting's place before the error's message, as in "line 3, column 5: luts[0].size: ".
void setting_locate(const Setting *setting, Error *error);

#define FAIL_AT(setting, error, ...)                                                               \
    (error_set(error, STATUS_BAD_INPUT, __VA_ARGS__), setting_locate(setting, error), false)
#define FAIL_LOCATED(setting, error) (setting_locate(setting, error), false)
