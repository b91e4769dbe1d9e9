#include "formats/image/gain_map.h"

#include <math.h>
#include <string.h>

#include "formats/image/big_endian.h"
#include "formats/image/jpeg_segments.h"
#include "support/base/portable_math.h"
#include "support/base/text.h"

#define ISO_NAME "urn:iso:std:iso:ts:21496:-1"
#define XMP_NAME "http://ns.adobe.com/xap/1.0/"

enum {
    MOST_PICTURES = 8, // Cameras add previews and depth maps.
    MOST_STOPS = 64,
    GAIN_STEPS = 255 * 8, // The gains are tabulated at eighths of a code.

    ISO_THREE_CHANNELS = 0x80,
    ISO_BASE_PRIMARIES = 0x40,
    ISO_ONE_DENOMINATOR = 0x08, // From a draft that libultrahdr follows.
};

// What follows the first occurrence of `text`. Its data is NULL if there is none.
static Bytes after(Bytes bytes, const char *text)
{
    size_t length = strlen(text);
    for (size_t i = 0; i + length <= bytes.size; i++) {
        if (bytes.data[i] == (uint8_t)text[0] && memcmp(bytes.data + i, text, length) == 0) {
            return (Bytes){bytes.data + i + length, bytes.size - i - length};
        }
    }
    return (Bytes){0};
}

// What follows `text` in any of a picture's XMP packets.
static Bytes in_xmp(Bytes picture, const char *text)
{
    Bytes rest = {0};
    JpegSegment segment = {0};
    while (!rest.data && jpeg_next_named(picture, MARKER_APP1, XMP_NAME, &segment)) {
        rest = after(segment.data, text);
    }
    return rest;
}

// The number after any white space, quotes and signs of XML.
static bool read_xmp_number(Bytes text, double *number)
{
    char digits[64] = "";
    size_t length = 0;
    for (size_t i = 0; i < text.size && length + 1 < sizeof digits; i++) {
        if (!strchr("=<>\"' \t\r\n", text.data[i])) {
            digits[length++] = (char)text.data[i];
        } else if (length > 0) {
            break;
        }
    }
    return text_to_number(digits, number);
}

// A property is one number, as an attribute or an element, or a list of one or three.
static bool read_property(Bytes picture, const char *name, double fallback, double values[3])
{
    Bytes rest = in_xmp(picture, name);
    values[0] = fallback;
    if (!rest.data || read_xmp_number(rest, &values[0])) {
        values[1] = values[2] = values[0];
        return true;
    }
    rest.size -= after(rest, name).size; // Up to the closing tag.
    int count = 0;
    while (count < 3 && (rest = after(rest, "<rdf:li>")).data &&
           read_xmp_number(rest, &values[count])) {
        count++;
    }
    if (count == 1) {
        values[1] = values[2] = values[0];
    }
    return count == 1 || count == 3;
}

static GainMapStatus read_xmp(Bytes picture, GainMap *map)
{
    Bytes base_is_hdr = in_xmp(picture, "hdrgm:BaseRenditionIsHDR");
    base_is_hdr.size = base_is_hdr.size < 8 ? base_is_hdr.size : 8;
    if (after(base_is_hdr, "True").data) {
        return GAIN_MAP_NONE; // It would only dim the picture for other screens.
    }
    bool ok = read_property(picture, "hdrgm:GainMapMin", 0, map->least) &&
              read_property(picture, "hdrgm:GainMapMax", (double)NAN, map->most) &&
              read_property(picture, "hdrgm:Gamma", 1, map->gamma) &&
              read_property(picture, "hdrgm:OffsetSDR", 1 / 64.0, map->base_offset) &&
              read_property(picture, "hdrgm:OffsetHDR", 1 / 64.0, map->offset);
    return ok ? GAIN_MAP_USABLE : GAIN_MAP_UNREAD;
}

// Two versions, the flags, and then fractions: two headrooms, and five for each channel.
static GainMapStatus read_iso(Bytes data, GainMap *map)
{
    if (data.size < 5 || big_endian_16(data.data) != 0) {
        return GAIN_MAP_UNREAD;
    }
    int flags = data.data[4];
    size_t channels = flags & ISO_THREE_CHANNELS ? 3 : 1;
    bool shares = flags & ISO_ONE_DENOMINATOR;
    size_t count = 2 + 5 * channels;
    const uint8_t *words = data.data + 5;
    if (data.size - 5 < 4 * (shares ? count + 1 : 2 * count)) {
        return GAIN_MAP_UNREAD;
    }
    double fractions[2 + 5 * 3];
    for (size_t i = 0; i < count; i++) {
        const uint8_t *numerator = words + 4 * (shares ? i + 1 : 2 * i);
        bool is_signed = i >= 2 && (i - 2) % 5 != 2; // The headrooms and gammas are not.
        fractions[i] = (is_signed ? big_endian_signed_32(numerator) : big_endian_32(numerator)) /
                       big_endian_32(shares ? words : numerator + 4);
    }
    for (size_t c = 0; c < 3; c++) {
        const double *values = fractions + 2 + 5 * (c % channels);
        map->least[c] = values[0];
        map->most[c] = values[1];
        map->gamma[c] = values[2];
        map->base_offset[c] = values[3];
        map->offset[c] = values[4];
    }
    map->has_own_primaries = !(flags & ISO_BASE_PRIMARIES);
    return fractions[0] > fractions[1] ? GAIN_MAP_NONE : GAIN_MAP_USABLE;
}

static bool is_sensible(const GainMap *map)
{
    bool ok = true;
    for (int c = 0; c < 3; c++) {
        ok = ok && fabs(map->least[c]) <= MOST_STOPS && fabs(map->most[c]) <= MOST_STOPS &&
             map->gamma[c] > 0.001 && map->gamma[c] < 1000 && fabs(map->base_offset[c]) <= 1 &&
             fabs(map->offset[c]) <= 1;
    }
    return ok;
}

// False if the picture has nothing to do with a gain map.
static bool read_metadata(Bytes picture, GainMap *map)
{
    JpegSegment iso = {0};
    bool has_iso = jpeg_next_named(picture, MARKER_APP2, ISO_NAME, &iso);
    bool has_xmp = in_xmp(picture, "hdrgm:").data;
    map->status = has_iso ? read_iso(iso.data, map) : GAIN_MAP_UNREAD;
    if (has_xmp && map->status == GAIN_MAP_UNREAD) {
        map->status = read_xmp(picture, map);
    }
    if (map->status == GAIN_MAP_USABLE && !is_sensible(map)) {
        map->status = GAIN_MAP_UNREAD;
    }
    return has_iso || has_xmp || in_xmp(picture, "HDRGainMap").data ||
           in_xmp(picture, "aux:hdrgainmap").data;
}

// The pictures are found by their signatures, as editors leave the index of them out of date.
GainMap gain_map_find(Bytes file, size_t end)
{
    GainMap map = {0};
    bool is_announced = read_metadata(file, &map);
    for (int i = 0; i < MOST_PICTURES; i++) {
        Bytes rest = after((Bytes){file.data + end, file.size - end}, JPEG_SIGNATURE);
        if (!rest.data) {
            break;
        }
        map = (GainMap){.start = file.size - rest.size - strlen(JPEG_SIGNATURE)};
        Bytes picture = {file.data + map.start, file.size - map.start};
        JpegSegment last = {0};
        while (jpeg_next_segment(picture, &last)) {
        }
        bool is_map = read_metadata(picture, &map);
        if (last.marker != MARKER_END_OF_IMAGE) {
            return (GainMap){.status = is_map || is_announced ? GAIN_MAP_TRUNCATED : GAIN_MAP_NONE};
        }
        if (is_map) {
            return map;
        }
        end = map.start + last.end;
    }
    return (GainMap){.status = is_announced ? GAIN_MAP_MISSING : GAIN_MAP_NONE};
}

// The two pixels of the map on either side of a pixel of the image, along one axis.
typedef struct {
    int before, after;
    double share; // Of the second.
} Neighbours;

static Neighbours neighbours_of(int index, int image_size, int map_size)
{
    double position = clamp((index + 0.5) * map_size / image_size - 0.5, 0, map_size - 1);
    int before = (int)position;
    return (Neighbours){before, min_int(before + 1, map_size - 1), position - before};
}

static double along_row(const Image *map, Neighbours x, int y, int channel)
{
    return mix((double)image_pixel(map, x.before, y)[channel],
               (double)image_pixel(map, x.after, y)[channel], x.share);
}

void gain_map_apply(const GainMap *gain_map, const Image *map, const Image *image)
{
    float gains[3][GAIN_STEPS + 1];
    for (int c = 0; c < 3; c++) {
        for (int i = 0; i <= GAIN_STEPS; i++) {
            double share = portable_pow((double)i / GAIN_STEPS, 1 / gain_map->gamma[c]);
            gains[c][i] = (float)portable_exp2(mix(gain_map->least[c], gain_map->most[c], share));
        }
    }
    for (int y = 0; y < image->height; y++) {
        Neighbours rows = neighbours_of(y, image->height, map->height);
        for (int x = 0; x < image->width; x++) {
            Neighbours columns = neighbours_of(x, image->width, map->width);
            float *rgb = image_pixel(image, x, y);
            for (int c = 0; c < 3; c++) {
                int channel = min_int(c, map->channels - 1);
                double stored = mix(along_row(map, columns, rows.before, channel),
                                    along_row(map, columns, rows.after, channel), rows.share);
                double gain = (double)gains[c][(int)(stored * GAIN_STEPS + 0.5)];
                double light =
                    ((double)rgb[c] + gain_map->base_offset[c]) * gain - gain_map->offset[c];
                rgb[c] = light > 0 ? (float)light : 0;
            }
        }
    }
}
