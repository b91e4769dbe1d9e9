// Writes text, float planes and pictures as JSON strings. A failed allocation is recorded in the
// writer's buffer.
#pragma once

#include "support/base/json_writer.h"
#include "tool/report/canvas.h"

// Writes the text and frees it.
void pack_text(JsonWriter *json, const char *key, Buffer *text);

// As {"step", "codes"}: 16-bit multiples of the step, little-endian, in base 64. A value that is
// not finite has the lowest code.
void pack_plane(JsonWriter *json, const char *key, const float *values, int count);

// As the data URL of a PNG file.
bool pack_picture(JsonWriter *json, const char *key, const Canvas *canvas, Error *error);

void base64_print(Bytes bytes, Buffer *out);
