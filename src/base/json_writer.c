#include "base/json_writer.h"

#include <math.h>

// Escapes '<' as well, so that the text can stand inside an HTML script element.
static void print_quoted(Buffer *out, const char *text)
{
    buffer_print(out, "\"");
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        if (*c == '"' || *c == '\\') {
            buffer_printf(out, "\\%c", *c);
        } else if (*c == '\n') {
            buffer_print(out, "\\n");
        } else if (*c < ' ' || *c == '<' || *c == 0x7f) {
            buffer_printf(out, "\\u%04x", *c);
        } else {
            buffer_append(out, c, 1);
        }
    }
    buffer_print(out, "\"");
}

static void break_line(JsonWriter *json)
{
    if (!json->one_line) {
        buffer_printf(json->out, "\n%*s", 2 * json->depth, "");
    }
}

static void begin_value(JsonWriter *json, const char *key)
{
    if (json->after_value) {
        buffer_print(json->out, json->one_line ? ", " : ",");
    }
    if (json->depth > 0) {
        break_line(json);
    }
    if (key) {
        print_quoted(json->out, key);
        buffer_print(json->out, ": ");
    }
    json->after_value = true;
}

static void write_literal(JsonWriter *json, const char *key, const char *literal)
{
    begin_value(json, key);
    buffer_print(json->out, literal);
}

static void open_bracket(JsonWriter *json, const char *key, const char *bracket)
{
    write_literal(json, key, bracket);
    json->depth++;
    json->after_value = false;
}

static void close_bracket(JsonWriter *json, const char *bracket)
{
    json->depth--;
    if (json->after_value) {
        break_line(json);
    }
    buffer_print(json->out, bracket);
    json->after_value = true;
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
