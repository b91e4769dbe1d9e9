// The tables that csv_write.c writes.
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "image/codecs.h"

static const char *next_line(const char *line)
{
    const char *newline = strchr(line, '\n');
    return newline ? newline + 1 : NULL;
}

static bool read_comment(Decoder *decoder, const char *text, Error *error)
{
    char *end;
    long long width = strtoll(text + strlen(RECIPE_COMMENT), &end, 10);
    long long height = *end == 'x' ? strtoll(end + 1, &end, 10) : 0;
    if (*end == ' ') {
        buffer_append(&decoder->recipe, end + 1, strcspn(end + 1, "\n"));
    }
    return decoder_set_size(decoder, width, height, error);
}

static bool read_pixels(Decoder *decoder, const char *line, Error *error)
{
    const ImageInfo *info = &decoder->info;
    for (int y = 0; y < info->height; y++) {
        for (int x = 0; x < info->width; x++) {
            for (int c = -2; c < info->channels; c++) {
                char *end;
                float value = strtof(line, &end);
                if (end == line || *end != (c + 1 < info->channels ? ',' : '\n')) {
                    return *end ? FAIL_DAMAGED(error, "line %d", 3 + y * info->width + x)
                                : decoder_refuse_truncated(decoder, "its lines", error);
                }
                line = end + 1;
                if (c >= 0) {
                    decoder->row[x * info->channels + c] = value;
                }
            }
        }
        decoder_store(decoder, decoder_row_span(decoder, y));
    }
    return true;
}

bool read_csv(Decoder *decoder, Error *error)
{
    const char *text = text_decode(decoder->file, &decoder->scratch, error);
    if (!text) {
        return false;
    }
    const char *headings = next_line(text);
    const char *lines = headings ? next_line(headings) : NULL;
    if (!lines) {
        return decoder_refuse_truncated(decoder, "its headings", error);
    }
    ImageInfo *info = &decoder->info;
    info->channels = -1;
    for (const char *letter = headings; letter < lines; letter++) {
        info->channels += *letter == ',';
    }
    if (info->channels < 1 || info->channels > 4) {
        return FAIL_DAMAGED(error, "line 2 does not name two coordinates and 1 to 4 channels");
    }
    decoder_set_type(decoder, TYPE_F32);
    if (!read_comment(decoder, text, error)) {
        return false;
    }
    return decoder->is_probe ||
           (decoder_require(decoder, 0, (uint64_t)info->width * (uint64_t)info->height * 6,
                            "its lines", error) &&
            decoder_allocate(decoder, error) && read_pixels(decoder, lines, error));
}
