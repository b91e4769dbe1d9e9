#include "formats/image/color_space.h"

enum {
    CICP_UNSPECIFIED = 2,
    KHRONOS_UNSPECIFIED = 0,
};

// Each curve's numbers in the two registries. 0 for none.
static const struct {
    int cicp, khronos;
    ToneId id;
    double gamma;
} CURVES[] = {
    {8, 1, TONE_LINEAR, 0},   {13, 2, TONE_SRGB, 0},   {1, 3, TONE_REC709, 0},
    {6, 0, TONE_REC709, 0},   {14, 0, TONE_REC709, 0}, {15, 0, TONE_REC709, 0},
    {16, 10, TONE_PQ, 0},     {18, 8, TONE_HLG, 0},    {4, 0, TONE_GAMMA, 2.2},
    {5, 14, TONE_GAMMA, 2.8}, {0, 7, TONE_GAMMA, 2.4}, {0, 18, TONE_GAMMA, 563 / 256.0},
};

void color_space_set_primaries(ColorSpace *color, Primaries primaries)
{
    bool is_valid = primaries_are_valid(&primaries);
    color->primaries = is_valid ? primaries : (Primaries){0};
    color->has_unread_primaries = !is_valid && primaries_are_stated(&primaries);
}

static ColorSpace look_up(bool is_cicp, int primaries, int transfer)
{
    int unspecified = is_cicp ? CICP_UNSPECIFIED : KHRONOS_UNSPECIFIED;
    ColorSpace color = {0};
    for (size_t i = 0; transfer != 0 && i < COUNT_OF(CURVES); i++) {
        if (transfer == (is_cicp ? CURVES[i].cicp : CURVES[i].khronos)) {
            color.transfer = tone_curve_of(CURVES[i].id);
            color.transfer.gamma = CURVES[i].gamma;
        }
    }
    for (size_t i = 0; primaries != 0 && i < NAMED_PRIMARIES.count; i++) {
        const NamedPrimaries *row = catalog_row(&NAMED_PRIMARIES, i);
        if (primaries == (is_cicp ? row->cicp : row->khronos)) {
            color.primaries = row->primaries;
        }
    }
    color.has_unread_transfer = transfer != unspecified && !color.transfer.kind;
    color.has_unread_primaries =
        primaries != unspecified && !primaries_are_stated(&color.primaries);
    return color;
}

ColorSpace color_space_of_cicp(int primaries, int transfer)
{
    return look_up(true, primaries, transfer);
}

ColorSpace color_space_of_khronos(int primaries, int transfer)
{
    return look_up(false, primaries, transfer);
}
