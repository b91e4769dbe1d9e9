#include "tool/pipeline/source_color.h"

#include <math.h>

#include "tool/config/recipe.h"
#include "tool/pipeline/image_file.h"

// Negatives that sum to less than this share of the light are noise. Blender's skies have 1e-6.
#define SLIGHT_SHARE 1e-3

const Primaries *source_primaries(const SourceConfig *config, const ImageInfo *info)
{
    if (config->primaries) {
        return &config->primaries->primaries;
    }
    if (!primaries_are_stated(&info->color.primaries)) {
        return REC709;
    }
    const NamedPrimaries *named = primaries_name(&info->color.primaries);
    return named ? &named->primaries : &info->color.primaries;
}

// What a file of its kind holds unless it says otherwise.
static ToneCurve usual_curve(const ImageInfo *info)
{
    bool is_srgb = info->type->id == TYPE_U8 || info->type->id == TYPE_U16;
    return tone_curve_of(is_srgb ? TONE_SRGB : TONE_LINEAR);
}

static ToneCurve curve_of_encoding(const Encoding *encoding)
{
    return encoding->id == ENCODING_GAMMA  ? tone_curve_of_gamma(2.2)
           : encoding->id == ENCODING_SRGB ? tone_curve_of(TONE_SRGB)
           : encoding->id == ENCODING_RGBD ? tone_curve_of(TONE_RGBD)
                                           : tone_curve_of(TONE_LINEAR);
}

// Our own PNGs have no tag, and a KTX2 has none for most encodings, so the recipe stands in. Any
// other tag was added by a program that converted the picture since.
static bool read_own_curve(const char *recipe, const ImageInfo *info, ToneCurve *curve,
                           Notes *notes)
{
    const ToneKind *tagged = info->color.transfer.kind;
    if (!recipe || usual_curve(info).kind->id == TONE_LINEAR ||
        (tagged && tagged->id != TONE_LINEAR)) {
        return false;
    }
    const Encoding *encoding = recipe_encoding(recipe);
    if (encoding) {
        *curve = curve_of_encoding(encoding);
    } else if (!tagged) {
        notes_add(notes, "it is read as sRGB, but splitsum wrote it, and stores linear values by "
                         "default; set \"source_encoding\" to linear or srgb");
    }
    return encoding != NULL;
}

static ToneCurve choose_curve(const SourceConfig *config, const ImageInfo *info, const char *recipe,
                              Notes *notes)
{
    static const char remedy[] = "if that is wrong, set \"source_encoding\"";
    const ToneCurve *tagged = &info->color.transfer;
    ToneCurve usual = usual_curve(info);
    if (config->encoding.kind) {
        return config->encoding;
    }
    ToneCurve own;
    if (read_own_curve(recipe, info, &own, notes)) {
        return own;
    }
    if (info->color.has_unread_transfer) {
        notes_add(notes, "its tagged transfer function is unknown here, so it is read as %s; %s",
                  usual.kind->entry.name, remedy);
    }
    if (!tagged->kind || tagged->kind == usual.kind) {
        return usual;
    }
    if (tagged->kind->id == TONE_GAMMA) {
        notes_add(notes, "it is decoded with a gamma of %.3g, as it is tagged; %s", tagged->gamma,
                  remedy);
    } else if (tagged->kind->id == TONE_LINEAR) {
        if (info->unorm_bits <= 8) { // Often an sRGB picture in a UNORM format.
            notes_add(notes, "its 8-bit values are read as linear, as it is tagged; %s to srgb",
                      remedy);
        }
    } else {
        notes_add(notes, "it is decoded by %s, as it is tagged; %s", tagged->kind->entry.summary,
                  remedy);
    }
    return *tagged;
}

static void note_alpha(AlphaRange alpha, Notes *notes)
{
    static const char remedy[] = "if it holds the brightness, set \"source_encoding\" to rgbe, "
                                 "rgbm, rgbm_squared or rgbd";
    if (alpha.least == 0 || alpha.least == 1) {
        return;
    }
    if (alpha.least < alpha.most) {
        notes_add(notes, "its alpha varies from %.3g to %.3g, and is ignored; %s",
                  (double)alpha.least, (double)alpha.most, remedy);
    } else {
        notes_add(notes, "its alpha is %.3g, and is ignored; %s", (double)alpha.least, remedy);
    }
}

static void note_gain_map(const GainMap *map, Notes *notes)
{
    if (map->status == GAIN_MAP_UNREAD || map->status == GAIN_MAP_MISSING) {
        notes_add(notes,
                  "%s, so all light above white is lost, which under a sun is most of it; use the "
                  "original, as an EXR, a Radiance file or a whole Ultra HDR JPEG",
                  map->status == GAIN_MAP_UNREAD
                      ? "its gain map is of a kind that is not read, such as Apple's"
                      : "the gain map that it announces has been cut off");
    }
}

// The sum of the negative values, as a share of the sum of the others. Infinities do not count.
static double negative_share(const Image *image)
{
    double sums[2] = {0};
    const float *end = image_pixel(image, 0, image->height);
    for (const float *value = image->pixels; value < end; value++) {
        sums[*value < 0] += isfinite(*value) ? (double)*value : 0;
    }
    return sums[1] < 0 ? -sums[1] / fmax(sums[0], -sums[1]) : 0;
}

static void drop_negatives(const Image *image)
{
    const float *end = image_pixel(image, 0, image->height);
    for (float *value = image->pixels; value < end; value++) {
        *value = *value < 0 ? 0 : *value;
    }
}

// Returns the share that was outside the new primaries.
static double convert_primaries(const SourceConfig *config, const ImageInfo *info,
                                const Image *image, Notes *notes)
{
    const Primaries *from = source_primaries(config, info);
    const Primaries *to = config->kept ? config->kept : REC709;
    if (info->color.has_unread_primaries && !config->primaries) {
        notes_add(notes, "its tagged primaries are unknown or impossible, so they are taken as "
                         "Rec.709; if that is wrong, set \"source_primaries\"");
    }
    if (primaries_match(from, to)) {
        return 0;
    }
    if (!config->primaries) {
        notes_add(
            notes,
            "its primaries are converted from %s to %s; set \"source_primaries\" if its tag is "
            "wrong%s",
            primaries_in_words(from), config->kept ? "the first face's" : "Rec.709",
            config->keeps_primaries ? "" : ", or \"keep_primaries\" to keep them");
    }
    primaries_convert(from, to, image);
    double outside = negative_share(image);
    drop_negatives(image);
    return outside;
}

bool source_read_linear(const SourceConfig *config, const char *path, const ImageInfo *info,
                        int face, const Image *into, Notes *notes, Error *error)
{
    Arena arena = {0};
    const char *recipe = NULL;
    bool ok = image_file_recipe(path, &arena, &recipe, error);
    ToneCurve curve = choose_curve(config, info, recipe, notes);
    DecodeOptions options = {.as_rgb = true, .face = face, .into = into, .transfer = &curve};
    DecodedImage decoded;
    ok = ok && image_file_read(path, options, &arena, &decoded, error);
    arena_free(&arena);
    if (!ok) {
        return false;
    }
    if (!config->encoding.kind && !curve.kind->factor) {
        note_alpha(decoded.alpha, notes);
    }
    if (info->exif_orientation > 1) {
        notes_add(notes,
                  "it is turned or flipped by its Exif orientation, %d, as in a viewer; if that "
                  "tag is wrong, remove it with exiftool -Orientation=",
                  info->exif_orientation);
    }
    if (info->ignored_orientation > 1) {
        notes_add(notes,
                  "it is read as stored, and not by its Exif orientation, %d; to apply that, save "
                  "it again with oiiotool --reorient",
                  info->ignored_orientation);
    }
    note_gain_map(&info->gain_map, notes);
    if (info->may_undershoot && negative_share(into) < SLIGHT_SHARE) {
        drop_negatives(into);
    }
    double outside = convert_primaries(config, info, into, notes);
    if (outside >= SLIGHT_SHARE) {
        notes_add(notes,
                  "colours outside the new primaries have negative parts, %.2g%% of its light, "
                  "which are taken as 0; \"keep_primaries\" avoids that",
                  100 * outside);
    }
    return true;
}
