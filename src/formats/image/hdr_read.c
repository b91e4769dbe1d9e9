// Radiance pictures (Ward, "Radiance File Formats"): header lines, a blank line, a line with the
// size and the orientation, and scanlines of RGBE pixels.
#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "formats/image/codecs.h"
#include "formats/image/hdr_scanline.h"

enum {
    LONGEST_LINE = 256 // Longer ones are cut: they are comments and commands.
};

typedef struct {
    Cursor cursor;
    double gains[3]; // By which the stored values were multiplied.
    Span first;      // The first scanline's place in the image, which has its top row first.
    int advance_x, advance_y;
    int scanline_count;
} Radiance;

static bool read_line(Decoder *decoder, Cursor *cursor, char line[LONGEST_LINE], Error *error)
{
    const uint8_t *newline = memchr(cursor->next, '\n', cursor_remaining(cursor));
    if (!newline) {
        return decoder_refuse_truncated(decoder, "its header", error);
    }
    size_t length = (size_t)(newline - cursor->next);
    length -= length > 0 && newline[-1] == '\r';
    length = length < LONGEST_LINE ? length : LONGEST_LINE - 1;
    memcpy(line, cursor->next, length);
    line[length] = '\0';
    cursor->next = newline + 1;
    return true;
}

// What follows the prefix, or NULL.
static const char *after(const char *line, const char *prefix)
{
    return strncmp(line, prefix, strlen(prefix)) == 0 ? line + strlen(prefix) : NULL;
}

// `text` has one gain for all the colours, or one for each.
static bool apply_gains(const char *text, int count, double gains[3], Error *error)
{
    double gain = 0;
    for (int c = 0; c < 3; c++) {
        if (c < count) {
            char *end;
            gain = strtod(text, &end);
            gain = gain == 0 && end != text ? 1 : gain; // Filament's tools write 0 for no gain.
            text = end;
        }
        gains[c] *= gain;
        if (!(gains[c] >= (double)FLT_MIN && gains[c] <= (double)FLT_MAX) || *text == ',') {
            return FAIL_DAMAGED(error, "its EXPOSURE or COLORCORR is not a positive number");
        }
    }
    return true;
}

static Primaries read_primaries(const char *text)
{
    Chromaticity points[4];
    for (int i = 0; i < 4; i++) {
        char *end;
        points[i].x = strtod(text, &end);
        points[i].y = strtod(end, &end);
        text = end;
    }
    return (Primaries){points[0], points[1], points[2], points[3]};
}

static bool read_variable(Decoder *decoder, Radiance *radiance, const char *line, Error *error)
{
    const char *exposure = after(line, "EXPOSURE=");
    const char *correction = after(line, "COLORCORR=");
    const char *primaries = after(line, "PRIMARIES=");
    const char *recipe = after(line, RECIPE_COMMENT);
    if (exposure || correction) {
        return apply_gains(exposure ? exposure : correction, exposure ? 1 : 3, radiance->gains,
                           error);
    }
    if (after(line, "FORMAT=") && !strstr(line, "32-bit_rle_rgbe")) {
        return FAIL_INPUT(error, "the picture's FORMAT is not 32-bit_rle_rgbe; convert it to RGB, "
                                 "as with `ra_xyze -r`");
    }
    if (primaries) {
        color_space_set_primaries(&decoder->info.color, read_primaries(primaries));
    }
    if (recipe) {
        buffer_print(&decoder->recipe, recipe);
    }
    return true;
}

// One half of "-Y 512 +X 1024". Radiance's Y points up, and an image's points down.
typedef struct {
    int step_x, step_y;
    long long count;
} Direction;

static bool read_direction(const char **text, Direction *direction)
{
    const char *axis = *text + strspn(*text, " \t");
    if ((axis[0] != '+' && axis[0] != '-') || (axis[1] != 'X' && axis[1] != 'Y')) {
        return false;
    }
    int sign = axis[0] == '+' ? 1 : -1;
    char *end;
    *direction = (Direction){axis[1] == 'X' ? sign : 0, axis[1] == 'Y' ? -sign : 0,
                             strtoll(axis + 2, &end, 10)};
    *text = end;
    return end != axis + 2;
}

static bool read_resolution(Decoder *decoder, Radiance *radiance, const char *line, Error *error)
{
    Direction across, along; // From scanline to scanline, and within one.
    if (!read_direction(&line, &across) || !read_direction(&line, &along) ||
        (across.step_x == 0) == (along.step_x == 0)) {
        return FAIL_DAMAGED(error, "the header is not followed by a size such as -Y 512 +X 1024");
    }
    Direction x = along.step_x != 0 ? along : across;
    Direction y = along.step_x != 0 ? across : along;
    if (!decoder_set_size(decoder, x.count, y.count, error)) {
        return false;
    }
    radiance->first = (Span){x.step_x > 0 ? 0 : decoder->info.width - 1,
                             y.step_y > 0 ? 0 : decoder->info.height - 1, along.step_x,
                             along.step_y, (int)along.count};
    radiance->advance_x = across.step_x;
    radiance->advance_y = across.step_y;
    radiance->scanline_count = (int)across.count;
    return true;
}

static bool read_header(Decoder *decoder, Radiance *radiance, Error *error)
{
    decoder->info.channels = 3;
    decoder_set_type(decoder, TYPE_RGBE);
    char line[LONGEST_LINE];
    do {
        if (!read_line(decoder, &radiance->cursor, line, error) ||
            !read_variable(decoder, radiance, line, error)) {
            return false;
        }
    } while (line[0]);
    return read_line(decoder, &radiance->cursor, line, error) &&
           read_resolution(decoder, radiance, line, error);
}

static void undo_gains(const double gains[3], float *values, int count)
{
    for (int c = 0; c < 3; c++) {
        float gain = (float)gains[c];
        for (int i = 0; gain != 1 && i < count; i++) {
            values[3 * i + c] /= gain;
        }
    }
}

// `pixels` is room for a scanline. With NULL, they are only checked.
static bool read_scanlines(Decoder *decoder, const Radiance *radiance, uint8_t *pixels,
                           Error *error)
{
    Cursor cursor = radiance->cursor;
    Span span = radiance->first;
    for (int i = 0; i < radiance->scanline_count; i++) {
        ScanlineStatus status = hdr_read_scanline(&cursor, (size_t)span.count, pixels);
        if (status == SCANLINE_OVERRUN) {
            return FAIL_DAMAGED(error, "the runs of scanline %d do not fit it", i + 1);
        }
        if (status == SCANLINE_TRUNCATED) {
            char part[64];
            snprintf(part, sizeof part, "scanline %d of %d", i + 1, radiance->scanline_count);
            return decoder_refuse_truncated(decoder, part, error);
        }
        if (pixels) {
            decoder->info.type->unpack(pixels, (size_t)span.count, decoder->row);
            undo_gains(radiance->gains, decoder->row, span.count);
            decoder_store(decoder, span);
            decoder_consumed(decoder, (size_t)(cursor.next - decoder->file.data));
        }
        span.x += radiance->advance_x;
        span.y += radiance->advance_y;
    }
    return true;
}

bool read_hdr(Decoder *decoder, Error *error)
{
    Bytes file = decoder->file;
    Radiance radiance = {{file.data, file.data + file.size}, .gains = {1, 1, 1}};
    if (!read_header(decoder, &radiance, error)) {
        return false;
    }
    // Run-length coded scanlines have no index, so finding a truncation takes a pass over them all.
    // That keeps a small file from claiming much memory, unless the caller brings the memory.
    bool checks_first = decoder->is_probe ? decoder->is_thorough : !decoder->options->into;
    if (checks_first && !read_scanlines(decoder, &radiance, NULL, error)) {
        return false;
    }
    if (decoder->is_probe) {
        return true;
    }
    uint8_t *pixels =
        arena_alloc(&decoder->scratch, hdr_scanline_room((size_t)radiance.first.count), 1, error);
    return pixels && decoder_allocate(decoder, error) &&
           read_scanlines(decoder, &radiance, pixels, error);
}
