#include "tool/config/setting.h"

#include "support/base/catalog.h"
#include "tool/config/json_tree.h"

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

Setting *setting_parse(const char *json, Arena *arena, Error *error)
{
    TidyJson tidy = {0};
    Setting *root = json_tidy(json, &tidy, error) ? json_tree(&tidy, arena, error) : NULL;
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
