#include "tool/report/packing.h"

#include <math.h>

// A larger value is an outlier. It is clamped so that it does not coarsen the quantisation step.
#define LARGEST_PACKED 256.0

static const char BASE64_DIGITS[] =
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

void base64_print(Bytes bytes, Buffer *out)
{
    char *text = buffer_extend(out, (bytes.size + 2) / 3 * 4);
    for (size_t start = 0; text && start < bytes.size; start += 3) {
        size_t left = bytes.size - start;
        uint32_t group = 0;
        for (size_t i = 0; i < 3; i++) {
            group = group << 8 | (i < left ? bytes.data[start + i] : 0);
        }
        for (size_t i = 0; i < 4; i++) {
            *text++ = (char)(i <= left ? BASE64_DIGITS[group >> (18 - 6 * i) & 63] : '=');
        }
    }
}

void pack_text(JsonWriter *json, const char *key, Buffer *text)
{
    json->out->failed |= text->failed;
    json_string(json, key, buffer_text(text));
    buffer_free(text);
}

// Writes the bytes after a prefix, and frees them.
static void pack_bytes(JsonWriter *json, const char *key, const char *prefix, Buffer *bytes)
{
    Buffer text = {.failed = bytes->failed};
    buffer_print(&text, prefix);
    base64_print(buffer_bytes(bytes), &text);
    buffer_free(bytes);
    pack_text(json, key, &text);
}

void pack_plane(JsonWriter *json, const char *key, const float *values, int count)
{
    double largest = 1e-12;
    for (int i = 0; i < count; i++) {
        double size = fabs((double)values[i]);
        largest = size > largest && isfinite(size) ? fmin(size, LARGEST_PACKED) : largest;
    }
    double step = largest / INT16_MAX;

    Buffer codes = {0};
    uint8_t *byte = buffer_extend(&codes, 2 * (size_t)count);
    for (int i = 0; byte && i < count; i++) {
        double multiple = fmax(fmin(floor((double)values[i] / step + 0.5), INT16_MAX), -INT16_MAX);
        uint16_t code = (uint16_t)(isfinite(values[i]) ? (int)multiple : INT16_MIN);
        *byte++ = (uint8_t)(code & 0xff);
        *byte++ = (uint8_t)(code >> 8);
    }
    json_begin_object(json, key);
    json_number(json, "step", step);
    pack_bytes(json, "codes", "", &codes);
    json_end_object(json);
}

bool pack_picture(JsonWriter *json, const char *key, const Canvas *canvas, Error *error)
{
    Buffer png = {0};
    bool ok = canvas_encode_png(canvas, &png, error);
    pack_bytes(json, key, "data:image/png;base64,", &png);
    return ok;
}
