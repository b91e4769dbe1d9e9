#include "config/setting.h"

#include <cJSON.h>
#include <string.h>

#include "base/catalog.h"
#include "config/json_tidy.h"

Setting *setting_add(Setting *parent, Setting child, Arena *arena, Error *error)
{
    child.parent = parent;
    Setting *setting = arena_copy(arena, &child, sizeof child, error);
    if (setting && parent) {
        *(parent->last ? &parent->last->next : &parent->first) = setting;
        parent->last = setting;
        parent->child_count++;
    }
    return setting;
}

static SettingKind kind_of(const cJSON *item)
{
    return cJSON_IsObject(item)   ? SETTING_OBJECT
           : cJSON_IsArray(item)  ? SETTING_ARRAY
           : cJSON_IsString(item) ? SETTING_STRING
           : cJSON_IsBool(item)   ? SETTING_BOOL
                                  : SETTING_NULL;
}

static bool copy_text(const char *text, const char **copy, Arena *arena, Error *error)
{
    *copy = text ? arena_copy(arena, text, strlen(text), error) : NULL;
    return !text || *copy;
}

static Setting *convert(const cJSON *item, Setting *parent, const JsonValue **values, Arena *arena,
                        Error *error)
{
    JsonValue value = *(*values)++;
    Setting child = {.kind = value.is_number ? SETTING_NUMBER : kind_of(item),
                     .number = value.is_number ? value.number : cJSON_IsTrue(item),
                     .place = value.place};
    if (!copy_text(item->string, &child.key, arena, error) ||
        !copy_text(item->valuestring, &child.text, arena, error)) {
        return NULL;
    }
    Setting *setting = setting_add(parent, child, arena, error);
    for (const cJSON *member = item->child; setting && member; member = member->next) {
        if (!convert(member, setting, values, arena, error)) {
            return NULL;
        }
    }
    return setting;
}

Setting *setting_parse(const char *json, Arena *arena, Error *error)
{
    Setting *root = NULL;
    TidyJson tidy = {0};
    if (json_tidy(json, &tidy, error)) {
        // A tidy text is valid, so only memory can fail.
        cJSON *parsed = cJSON_Parse(tidy.text.data);
        const JsonValue *values = (const void *)tidy.values.data;
        if (parsed || fail_out_of_memory(error)) {
            root = convert(parsed, NULL, &values, arena, error);
        }
        cJSON_Delete(parsed);
    }
    buffer_free(&tidy.text);
    buffer_free(&tidy.values);
    return root;
}

const Setting *setting_get(const Setting *object, const char *key)
{
    const Setting *member = object && object->kind == SETTING_OBJECT ? object->first : NULL;
    while (member && !names_match(member->key, key)) {
        member = member->next;
    }
    return member;
}

static void print_path(const Setting *setting, Buffer *out)
{
    if (!setting->parent) {
        return;
    }
    print_path(setting->parent, out);
    if (setting->key) {
        buffer_printf(out, "%s%.80s", setting->parent->parent ? "." : "", setting->key);
        return;
    }
    int index = 0;
    for (const Setting *before = setting->parent->first; before != setting; before = before->next) {
        index++;
    }
    buffer_printf(out, "[%d]", index);
}

void setting_locate(const Setting *setting, Error *error)
{
    if (setting->place.line == 0) {
        if (setting->flag) {
            error_prefix(error, "%s", setting->flag);
        }
        return;
    }
    Buffer path = {0};
    print_path(setting, &path);
    error_prefix(error, "line %d, column %d%s%s", setting->place.line, setting->place.column,
                 path.size > 0 ? ": " : "", buffer_text(&path));
    buffer_free(&path);
}
