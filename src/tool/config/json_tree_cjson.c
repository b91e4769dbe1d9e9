#include <cJSON.h>
#include <string.h>

#include "tool/config/json_tree.h"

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

Setting *json_tree(const TidyJson *tidy, Arena *arena, Error *error)
{
    cJSON *parsed = cJSON_Parse(tidy->text.data);
    if (!parsed) {
        fail_out_of_memory(error);
        return NULL;
    }
    const JsonValue *values = (const void *)tidy->values.data;
    Setting *root = convert(parsed, NULL, &values, arena, error);
    cJSON_Delete(parsed);
    return root;
}
