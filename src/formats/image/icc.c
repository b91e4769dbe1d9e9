// ICC profiles (ICC.1:2022): a header, a table of tags, and the tags' data. Only the curves and the
// primaries are read. A colour-management library would not give the same bits on every machine.
#include <math.h>
#include <string.h>

#include "formats/image/big_endian.h"
#include "formats/image/color_space.h"
#include "support/base/portable_math.h"

enum {
    TAG_TABLE = 132, // After the header and the count of tags.
    TAG_ROW_SIZE = 12,
    CURVE_HEADER_SIZE = 12,
};

// Compact sRGB profiles sample the curve at a few dozen points, and are off by up to 0.0005.
#define CURVE_TOLERANCE 0.001

// Empty where the profile lacks the tag, or it is shorter than `least_size`.
static Bytes find_tag(Bytes profile, const char *name, size_t least_size)
{
    size_t count = profile.size >= TAG_TABLE ? big_endian_32(profile.data + TAG_TABLE - 4) : 0;
    for (size_t i = 0; i < count && TAG_TABLE + (i + 1) * TAG_ROW_SIZE <= profile.size; i++) {
        const uint8_t *row = profile.data + TAG_TABLE + i * TAG_ROW_SIZE;
        size_t offset = big_endian_32(row + 4);
        size_t size = big_endian_32(row + 8);
        if (memcmp(row, name, 4) == 0 && size >= least_size && offset <= profile.size &&
            size <= profile.size - offset) {
            return (Bytes){profile.data + offset, size};
        }
    }
    return (Bytes){0};
}

static double fixed_point(const uint8_t *bytes)
{
    return big_endian_signed_32(bytes) / 65536;
}

// A curveType: no entry for a straight line, one for a gamma, or else evenly spaced values.
static bool read_table(Bytes tag, ToneCurve *transfer)
{
    size_t count = big_endian_32(tag.data + 8);
    const uint8_t *entries = tag.data + CURVE_HEADER_SIZE;
    if (count > (tag.size - CURVE_HEADER_SIZE) / 2) {
        return false;
    }
    if (count < 2) {
        *transfer = tone_curve_of_gamma(count == 0 ? 1 : big_endian_16(entries) / 256.0);
        return transfer->gamma > 0;
    }
    *transfer = tone_curve_of(TONE_SAMPLED);
    for (int i = 0; i < TONE_SAMPLES; i++) {
        double position = (double)(count - 1) * i / (TONE_SAMPLES - 1);
        size_t before = (size_t)fmin(position, (double)(count - 2));
        double value = mix(big_endian_16(entries + 2 * before),
                           big_endian_16(entries + 2 * before + 2), position - (double)before);
        transfer->samples[i] = (float)(value / UINT16_MAX);
    }
    return true;
}

// A parametricCurveType. Its last form is (a x + b)^g + e from x = d on, and c x + f below.
static bool read_formula(Bytes tag, ToneCurve *transfer)
{
    static const size_t counts[] = {1, 3, 4, 5, 7};
    size_t form = big_endian_16(tag.data + 8);
    if (form >= COUNT_OF(counts) || tag.size < CURVE_HEADER_SIZE + 4 * counts[form]) {
        return false;
    }
    double p[7] = {0};
    for (size_t i = 0; i < counts[form]; i++) {
        p[i] = fixed_point(tag.data + CURVE_HEADER_SIZE + 4 * i);
    }
    double g = p[0], a = p[1], b = p[2], c = p[3], d = p[4], e = form == 2 ? c : p[5], f = p[6];
    *transfer = form == 0 ? tone_curve_of_gamma(g) : tone_curve_of(TONE_SAMPLED);
    for (int i = 0; form > 0 && i < TONE_SAMPLES; i++) {
        double x = (double)i / (TONE_SAMPLES - 1);
        double y = x >= d ? portable_pow(fmax(a * x + b, 0), g) + e : c * x + f;
        transfer->samples[i] = (float)clamp(y, 0, 1);
    }
    return g > 0;
}

static bool read_curve(Bytes profile, const char *name, ToneCurve *transfer)
{
    Bytes tag = find_tag(profile, name, CURVE_HEADER_SIZE);
    return tag.data && (memcmp(tag.data, "curv", 4) == 0
                            ? read_table(tag, transfer)
                            : memcmp(tag.data, "para", 4) == 0 && read_formula(tag, transfer));
}

static bool curves_match(const ToneCurve *a, const ToneCurve *b)
{
    bool match = true;
    for (int i = 0; match && i <= 32; i++) {
        match = fabs(a->kind->curve(a, i / 32.0) - b->kind->curve(b, i / 32.0)) < CURVE_TOLERANCE;
    }
    return match;
}

// The three colours must share one curve.
static bool read_color_curves(Bytes profile, ToneCurve *transfer)
{
    ToneCurve red, blue;
    return read_curve(profile, "gTRC", transfer) && read_curve(profile, "rTRC", &red) &&
           read_curve(profile, "bTRC", &blue) && curves_match(&red, transfer) &&
           curves_match(&blue, transfer);
}

// Profiles state the primaries' XYZ as adapted to D50, which is their sum.
static bool read_primaries(Bytes profile, Primaries *primaries)
{
    static const char *const names[3] = {"rXYZ", "gXYZ", "bXYZ"};
    double xyz[4][3] = {0};
    for (int i = 0; i < 3; i++) {
        Bytes tag = find_tag(profile, names[i], 20);
        if (!tag.data) {
            return false;
        }
        for (size_t c = 0; c < 3; c++) {
            xyz[i][c] = fixed_point(tag.data + 8 + 4 * c);
            xyz[3][c] += xyz[i][c];
        }
    }
    Chromaticity points[4];
    for (int i = 0; i < 4; i++) {
        double sum = xyz[i][0] + xyz[i][1] + xyz[i][2];
        points[i] = (Chromaticity){xyz[i][0] / sum, xyz[i][1] / sum};
    }
    *primaries = (Primaries){points[0], points[1], points[2], points[3]};
    return primaries_are_valid(primaries);
}

ColorSpace color_space_of_icc(Bytes profile)
{
    Bytes cicp = find_tag(profile, "cicp", 12);
    if (cicp.data) {
        return color_space_of_cicp(cicp.data[8], cicp.data[9]);
    }
    ColorSpace color = {0};
    bool is_grey = read_curve(profile, "kTRC", &color.transfer);
    if (!is_grey && !read_primaries(profile, &color.primaries)) {
        color = (ColorSpace){.has_unread_primaries = true};
    }
    ToneCurve srgb = tone_curve_of(TONE_SRGB);
    if (!is_grey && !read_color_curves(profile, &color.transfer)) {
        color.transfer = (ToneCurve){0};
        color.has_unread_transfer = true;
    } else if (curves_match(&color.transfer, &srgb)) {
        color.transfer = srgb;
    }
    return color;
}
