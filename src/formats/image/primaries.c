#include "formats/image/primaries.h"

#include <math.h>

// Files round chromaticities to three or four digits, which moves a matrix by up to 0.002.
#define MATCH_TOLERANCE 0.004

// clang-format off
#define D65 {0.3127, 0.3290}
#define ACES_WHITE {0.32168, 0.33767}

static const NamedPrimaries ROWS[] = {
    {{"rec709", "Rec.709, which sRGB shares"},
     {{0.640, 0.330}, {0.300, 0.600}, {0.150, 0.060}, D65}, .cicp = 1, .khronos = 1},
    {{"display_p3", "Display P3"},
     {{0.680, 0.320}, {0.265, 0.690}, {0.150, 0.060}, D65}, .cicp = 12, .khronos = 10},
    {{"adobe_rgb", "Adobe RGB (1998)"},
     {{0.640, 0.330}, {0.210, 0.710}, {0.150, 0.060}, D65}, .khronos = 11},
    {{"rec2020", "Rec.2020, which Rec.2100 shares"},
     {{0.708, 0.292}, {0.170, 0.797}, {0.131, 0.046}, D65}, .cicp = 9, .khronos = 4},
    {{"acescg", "ACES AP1"},
     {{0.713, 0.293}, {0.165, 0.830}, {0.128, 0.044}, ACES_WHITE}, .khronos = 7},
    {{"aces2065", "ACES AP0"},
     {{0.7347, 0.2653}, {0, 1}, {0.0001, -0.0770}, ACES_WHITE}, .khronos = 6},
    {{"prophoto", "ProPhoto RGB"},
     .primaries = {{0.7347, 0.2653}, {0.1596, 0.8404}, {0.0366, 0.0001}, {0.3457, 0.3585}}},
};
// clang-format on

const Catalog NAMED_PRIMARIES = CATALOG_OF("set of primaries", ROWS);
const Primaries *const REC709 = &ROWS[0].primaries;

// From XYZ to the responses that Lam's Bradford transform scales.
static const ColorMatrix BRADFORD = {
    {{0.8951, 0.2664, -0.1614}, {-0.7502, 1.7135, 0.0367}, {0.0389, -0.0685, 1.0296}}};

static ColorMatrix product(ColorMatrix a, ColorMatrix b)
{
    ColorMatrix result = {0};
    for (int i = 0; i < 9; i++) {
        for (int k = 0; k < 3; k++) {
            result.rows[i / 3][i % 3] += a.rows[i / 3][k] * b.rows[k][i % 3];
        }
    }
    return result;
}

static double cofactor(const ColorMatrix *m, int i, int j)
{
    const double *next = m->rows[(i + 1) % 3];
    const double *last = m->rows[(i + 2) % 3];
    return next[(j + 1) % 3] * last[(j + 2) % 3] - next[(j + 2) % 3] * last[(j + 1) % 3];
}

static ColorMatrix inverse(ColorMatrix m)
{
    double determinant = 0;
    for (int j = 0; j < 3; j++) {
        determinant += m.rows[0][j] * cofactor(&m, 0, j);
    }
    ColorMatrix result;
    for (int i = 0; i < 9; i++) {
        result.rows[i / 3][i % 3] = cofactor(&m, i % 3, i / 3) / determinant;
    }
    return result;
}

// The diagonal matrix of what `m` makes of a white of luminance 1.
static ColorMatrix response_to(ColorMatrix m, Chromaticity white)
{
    ColorMatrix result = {0};
    for (int i = 0; i < 3; i++) {
        const double *row = m.rows[i];
        result.rows[i][i] =
            (row[0] * white.x + row[1] * white.y + row[2] * (1 - white.x - white.y)) / white.y;
    }
    return result;
}

// Each column is a primary's XYZ, at no particular brightness.
static ColorMatrix columns_of(const Primaries *primaries)
{
    Chromaticity r = primaries->red, g = primaries->green, b = primaries->blue;
    return (ColorMatrix){
        {{r.x, g.x, b.x}, {r.y, g.y, b.y}, {1 - r.x - r.y, 1 - g.x - g.y, 1 - b.x - b.y}}};
}

// From RGB to Bradford's responses, relative to those of white.
static ColorMatrix to_responses(const Primaries *primaries)
{
    ColorMatrix columns = columns_of(primaries);
    ColorMatrix to_xyz = product(columns, response_to(inverse(columns), primaries->white));
    return product(inverse(response_to(BRADFORD, primaries->white)), product(BRADFORD, to_xyz));
}

bool primaries_are_stated(const Primaries *primaries)
{
    return primaries->red.x != 0 || primaries->green.y != 0 || primaries->white.y != 0;
}

bool primaries_are_valid(const Primaries *primaries)
{
    ColorMatrix shares = response_to(inverse(columns_of(primaries)), primaries->white);
    ColorMatrix responses = response_to(BRADFORD, primaries->white);
    bool ok = true;
    for (int i = 0; i < 3; i++) {
        ok = ok && shares.rows[i][i] > 0.01 && shares.rows[i][i] < 100 &&
             responses.rows[i][i] > 0.01;
    }
    return ok;
}

ColorMatrix primaries_conversion(const Primaries *from, const Primaries *to)
{
    return product(inverse(to_responses(to)), to_responses(from));
}

bool primaries_match(const Primaries *a, const Primaries *b)
{
    ColorMatrix conversion = primaries_conversion(a, b);
    bool match = true;
    for (int i = 0; i < 9; i++) {
        match = match && fabs(conversion.rows[i / 3][i % 3] - (i / 3 == i % 3)) < MATCH_TOLERANCE;
    }
    return match;
}

const NamedPrimaries *primaries_name(const Primaries *primaries)
{
    for (size_t i = 0; i < COUNT_OF(ROWS); i++) {
        if (primaries_match(primaries, &ROWS[i].primaries)) {
            return &ROWS[i];
        }
    }
    return NULL;
}

const char *primaries_in_words(const Primaries *primaries)
{
    const NamedPrimaries *named = primaries_name(primaries);
    return named ? named->entry.name : "unusual ones";
}

void primaries_convert(const Primaries *from, const Primaries *to, const Image *image)
{
    ColorMatrix conversion = primaries_conversion(from, to);
    const float *end = image_pixel(image, 0, image->height);
    for (float *rgb = image->pixels; rgb < end; rgb += 3) {
        double r = (double)rgb[0], g = (double)rgb[1], b = (double)rgb[2];
        for (int c = 0; c < 3 && isfinite(r + g + b); c++) {
            const double *row = conversion.rows[c];
            rgb[c] = (float)(row[0] * r + row[1] * g + row[2] * b);
        }
    }
}
