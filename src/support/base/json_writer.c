#include "support/base/json_writer.h"

#include <math.h>
#include <string.h>

#include "support/base/text.h"

// Escapes '<' as well, so that the text can stand inside an HTML script element. A byte that is not
// UTF-8, as a file name may hold, becomes the replacement character.
static void print_quoted(Buffer *out, const char *text)
{
    buffer_print(out, "\"");
    for (Bytes rest = {(const uint8_t *)text, strlen(text)}; rest.size > 0;) {
        uint8_t c = rest.data[0];
        size_t length = utf8_read(rest, &(uint32_t){0});
        if (c == '"' || c == '\\' || c == '\n') {
            buffer_printf(out, "\\%c", c == '\n' ? 'n' : c);
        } else if (c < ' ' || c == '<' || c == 0x7f || length == 0) {
            buffer_printf(out, "\\u%04x", length == 0 ? 0xfffd : c);
            length = 1;
        } else {
            buffer_append(out, rest.data, length);
        }
        rest = (Bytes){rest.data + length, rest.size - length};
    }
    buffer_print(out, "\"");
}

static void break_line(JsonWriter *json)
{
    if (!json->one_line) {
        buffer_printf(json->out, "\n%*s", 2 * json->depth, "");
    }
}

static void begin_value(JsonWriter *json, const char *key, bool stays_on_line)
{
    if (json->after_value) {
        buffer_print(json->out, json->one_line || stays_on_line ? ", " : ",");
    }
    if (json->depth > 0 && !stays_on_line) {
        break_line(json);
    }
    if (key) {
        print_quoted(json->out, key);
        buffer_print(json->out, ": ");
    }
    json->after_value = true;
    json->closes_on_line = stays_on_line;
}

// An array of plain values takes one line.
static void write_literal(JsonWriter *json, const char *key, const char *literal)
{
    begin_value(json, key, !key);
    buffer_print(json->out, literal);
}

static void open_bracket(JsonWriter *json, const char *key, const char *bracket)
{
    begin_value(json, key, false);
    buffer_print(json->out, bracket);
    json->depth++;
    json->after_value = false;
    json->closes_on_line = true;
}

static void close_bracket(JsonWriter *json, const char *bracket)
{
    json->depth--;
    if (!json->closes_on_line) {
        break_line(json);
    }
    buffer_print(json->out, bracket);
    json->after_value = true;
    json->closes_on_line = false;
    if (json->depth == 0) {
        break_line(json);
    }
}

void json_begin_object(JsonWriter *json, const char *key)
{
    open_bracket(json, key, "{");
}

void json_end_object(JsonWriter *json)
{
    close_bracket(json, "}");
}

void json_begin_array(JsonWriter *json, const char *key)
{
    open_bracket(json, key, "[");
}

void json_end_array(JsonWriter *json)
{
    close_bracket(json, "]");
}

void json_string(JsonWriter *json, const char *key, const char *value)
{
    write_literal(json, key, value ? "" : "null");
    if (value) {
        print_quoted(json->out, value);
    }
}

void json_number(JsonWriter *json, const char *key, double value)
{
    write_literal(json, key, isfinite(value) ? "" : "null");
    if (isfinite(value)) {
        buffer_print_double(json->out, value);
    }
}

void json_float(JsonWriter *json, const char *key, float value)
{
    write_literal(json, key, isfinite(value) ? "" : "null");
    if (isfinite(value)) {
        buffer_print_float(json->out, value);
    }
}

void json_bool(JsonWriter *json, const char *key, bool value)
{
    write_literal(json, key, value ? "true" : "false");
}

void json_numbers(JsonWriter *json, const char *key, const double *values, int count)
{
    json_begin_array(json, key);
    for (int i = 0; i < count; i++) {
        json_number(json, NULL, values[i]);
    }
    json_end_array(json);
}
