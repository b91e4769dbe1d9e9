// A tidy text is valid and has no blanks or numbers, so little is left to do without cJSON.
#include <stdlib.h>
#include <string.h>

#include "tool/config/json_tree.h"

typedef struct {
    const char *at;
    const JsonValue *values;
    Arena *arena;
    Error *error;
} Reader;

static uint32_t read_unit(Reader *reader) // \uXXXX
{
    char digits[5] = {0};
    memcpy(digits, reader->at + 2, 4);
    reader->at += 6;
    return (uint32_t)strtoul(digits, NULL, 16);
}

static char *put_utf8(uint32_t code, char *out)
{
    static const uint32_t lead[] = {0, 0xc0, 0xe0, 0xf0};
    int following = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *out++ = (char)(lead[following] | code >> 6 * following);
    while (following-- > 0) {
        *out++ = (char)(0x80 | (code >> 6 * following & 0x3f));
    }
    return out;
}

static char *read_escape(Reader *reader, char *out)
{
    if (reader->at[1] == 'u') {
        uint32_t code = read_unit(reader);
        if (code >> 10 == 0xd800 >> 10) {
            code = 0x10000 + ((code & 0x3ff) << 10 | (read_unit(reader) & 0x3ff));
        }
        return put_utf8(code, out);
    }
    static const char letters[] = "\"\\/bfnrt";
    *out = "\"\\/\b\f\n\r\t"[strchr(letters, reader->at[1]) - letters];
    reader->at += 2;
    return out + 1;
}

static const char *read_string(Reader *reader)
{
    const char *end = ++reader->at;
    while (*end != '"') {
        end += *end == '\\' ? 2 : 1;
    }
    // No escape is shorter than what it stands for.
    char *text = arena_alloc(reader->arena, (size_t)(end - reader->at) + 1, 1, reader->error);
    for (char *out = text; text && reader->at < end;) {
        if (*reader->at == '\\') {
            out = read_escape(reader, out);
        } else {
            *out++ = *reader->at++;
        }
    }
    reader->at = end + 1;
    return text;
}

static SettingKind kind_of(char first)
{
    return first == '{'   ? SETTING_OBJECT
           : first == '[' ? SETTING_ARRAY
           : first == '"' ? SETTING_STRING
           : first == 'n' ? SETTING_NULL
                          : SETTING_BOOL;
}

static Setting *read_value(Reader *reader, Setting *parent)
{
    JsonValue value = *reader->values++;
    Setting child = {.place = value.place};
    if (parent && parent->kind == SETTING_OBJECT) {
        child.key = read_string(reader);
        reader->at++; // The colon.
        if (!child.key) {
            return NULL;
        }
    }
    child.kind = value.is_number ? SETTING_NUMBER : kind_of(*reader->at);
    child.number = value.is_number ? value.number : *reader->at == 't';
    if (child.kind == SETTING_STRING) {
        child.text = read_string(reader);
        return child.text ? setting_add(parent, child, reader->arena, reader->error) : NULL;
    }
    Setting *setting = setting_add(parent, child, reader->arena, reader->error);
    if (child.kind != SETTING_OBJECT && child.kind != SETTING_ARRAY) {
        reader->at += strcspn(reader->at, ",]}");
        return setting;
    }
    for (reader->at++; setting && !strchr("]}", *reader->at); reader->at += *reader->at == ',') {
        if (!read_value(reader, setting)) {
            return NULL;
        }
    }
    reader->at++;
    return setting;
}

Setting *json_tree(const TidyJson *tidy, Arena *arena, Error *error)
{
    return read_value(&(Reader){tidy->text.data, (const void *)tidy->values.data, arena, error},
                      NULL);
}
