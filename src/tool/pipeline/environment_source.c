#include "tool/pipeline/environment_source.h"

#include <string.h>

#include "support/os/memory.h"
#include "support/os/path.h"
#include "tool/pipeline/face_names.h"
#include "tool/pipeline/image_file.h"
#include "tool/pipeline/source_color.h"

static const char *const FACE_AXES[CUBE_FACES] = {"+X", "-X", "+Y", "-Y", "+Z", "-Z"};

static bool has_faces(const EnvironmentSource *source)
{
    return source->file_count == CUBE_FACES || source->infos[0].face_count == CUBE_FACES;
}

static bool add_file(Bake *bake, EnvironmentSource *source, int index, const char *path,
                     Error *error)
{
    source->paths[index] = bake_add_input(bake, path, error);
    return source->paths[index] &&
           image_file_probe(source->paths[index], &source->infos[index], error);
}

// The file with this name, or -1.
static int index_of(const EnvironmentSource *source, const char *name)
{
    int index = source->file_count - 1;
    while (index >= 0 && strcmp(path_file_name(source->paths[index]), name) != 0) {
        index--;
    }
    return index;
}

// Takes the faces that lie beside the config's first path.
static bool add_named_faces(Bake *bake, EnvironmentSource *source, const FaceNames *faces,
                            Error *error)
{
    const char *given = source->config->paths[0];
    int folder_length = (int)(path_file_name(given) - given);
    const EnvironmentSource listed = *source;
    source->file_count = CUBE_FACES;
    source->arrangement = faces->names_axes ? ARRANGEMENT_STATED : ARRANGEMENT_UNKNOWN;
    bool ok = true;
    for (int face = 0; ok && face < CUBE_FACES; face++) {
        int index = index_of(&listed, faces->names[face]);
        if (index >= 0) {
            source->paths[face] = listed.paths[index];
            source->infos[face] = listed.infos[index];
            continue;
        }
        const char *path =
            arena_printf(&bake->arena, error, "%.*s%s", folder_length, given, faces->names[face]);
        ok = path && add_file(bake, source, face, path, error);
    }
    return ok;
}

static bool find_other_faces(Bake *bake, EnvironmentSource *source, Error *error)
{
    FaceNames faces;
    if (!face_names_find(source->paths[0], &bake->arena, &faces, error)) {
        return false;
    }
    for (int face = 0; faces.count > 0 && face < CUBE_FACES; face++) {
        if (!faces.exists[face]) {
            return FAIL_INPUT(error,
                              "%s: it is one face of a cube, and the %s face, %s, is missing "
                              "beside it; add that, or list the six files",
                              source->paths[0], FACE_AXES[face], faces.names[face]);
        }
    }
    return faces.count == 0 || add_named_faces(bake, source, &faces, error);
}

// A shell lists sky_*.png by the alphabet, which is never the order that the user means.
static bool reorder_sorted_faces(Bake *bake, EnvironmentSource *source, Error *error)
{
    FaceNames faces;
    if (!face_names_find(source->paths[0], &bake->arena, &faces, error)) {
        return false;
    }
    bool is_sorted_set = faces.count == CUBE_FACES;
    bool is_in_order = true;
    for (int i = 0; is_sorted_set && i < CUBE_FACES; i++) {
        int index = index_of(source, faces.names[i]);
        is_sorted_set =
            index >= 0 && (i == 0 || strcmp(source->paths[i - 1], source->paths[i]) < 0);
        is_in_order = is_in_order && index == i;
    }
    if (!is_sorted_set || is_in_order) {
        return true;
    }
    notes_add(&bake->notes,
              "%s: the faces are listed by the alphabet, so they are ordered by their "
              "names instead; naming one of them is enough",
              source->paths[0]);
    return add_named_faces(bake, source, &faces, error);
}

static bool check_faces(const EnvironmentSource *source, Error *error)
{
    // Blame the odd one out, even if it is the first.
    const ImageInfo *infos = source->infos;
    int usual = source->file_count > 1 && infos[1].width == infos[2].width ? 1 : 0;
    for (int i = 0; i < source->file_count; i++) {
        if (source->file_count > 1 && infos[i].face_count > 1) {
            return FAIL_INPUT(error, "%s: it is a whole cubemap; name it alone", source->paths[i]);
        }
        if (infos[i].width != infos[i].height) {
            return FAIL_INPUT(
                error, "%s: it is %d x %d, and a cube's face must be square; export it again",
                source->paths[i], infos[i].width, infos[i].height);
        }
        if (infos[i].width != infos[usual].width) {
            return FAIL_INPUT(error,
                              "%s: it is %d x %d, but %s is %d x %d; give all six faces one size",
                              source->paths[i], infos[i].width, infos[i].height,
                              source->paths[usual], infos[usual].width, infos[usual].height);
        }
    }
    return environment_check_shape(infos[0].width, CUBE_FACES * infos[0].height, error) ||
           FAIL_WITHIN(error, "%s", source->paths[0]);
}

static bool check_picture(EnvironmentSource *source, Error *error)
{
    const ImageInfo *info = &source->infos[0];
    if (!environment_check_shape(info->width, info->height, error)) {
        if (info->exif_orientation > 4) { // Those exchange the width and the height.
            error_append(error, "its Exif orientation turns it, so if that tag is wrong, remove it "
                                "with exiftool -Orientation=");
        }
        return FAIL_WITHIN(error, "%s", source->paths[0]);
    }
    if (info->envmap == ENVMAP_NONE) {
        return true;
    }
    source->arrangement = ARRANGEMENT_OPENEXR;
    FaceSize size;
    bool is_cube = info->envmap == ENVMAP_CUBE;
    return (is_cube ? info->height == CUBE_FACES * info->width
                    : projection_face_size(EQUIRECTANGULAR_PROJECTION, info->width, info->height,
                                           &size)) ||
           FAIL_INPUT(error,
                      "%s: its envmap attribute says that it is a %s, but it is %d x %d; "
                      "remove that with oiiotool --eraseattrib textureformat",
                      source->paths[0], is_cube ? "1:6 cube" : "2:1 panorama", info->width,
                      info->height);
}

static bool check_alpha(const EnvironmentSource *source, Error *error)
{
    const ToneKind *kind = source->config->encoding.kind;
    for (int i = 0; kind && kind->factor && i < source->file_count; i++) {
        if (source->infos[i].channels != (source->infos[i].is_grey ? 2 : 4)) {
            return FAIL_INPUT(error,
                              "%s: it has no alpha, in which %s keeps the brightness; use the "
                              "original file, or remove \"source_encoding\"",
                              source->paths[i], kind->entry.name);
        }
    }
    return true;
}

static bool find_files(Bake *bake, EnvironmentSource *source, Error *error)
{
    for (int i = 0; i < source->file_count; i++) {
        if (!add_file(bake, source, i, source->config->paths[i], error)) {
            return false;
        }
    }
    source->arrangement = has_faces(source) ? ARRANGEMENT_STATED : ARRANGEMENT_UNKNOWN;
    if (source->file_count == CUBE_FACES) {
        return reorder_sorted_faces(bake, source, error);
    }
    return has_faces(source) || source->infos[0].width != source->infos[0].height ||
           find_other_faces(bake, source, error);
}

EnvironmentSource *source_plan(Bake *bake, SourceConfig *config, Error *error)
{
    EnvironmentSource *source = arena_alloc(&bake->arena, 1, sizeof *source, error);
    if (!source) {
        return NULL;
    }
    source->config = config;
    source->file_count = config->path_count;
    if (!find_files(bake, source, error) ||
        !(has_faces(source) ? check_faces(source, error) : check_picture(source, error)) ||
        !check_alpha(source, error)) {
        return NULL;
    }
    const Primaries *primaries = source_primaries(config, &source->infos[0]);
    config->kept = config->keeps_primaries && primaries != REC709 ? primaries : NULL;
    return source;
}

static bool has_note(const Notes *notes, const char *text)
{
    const char *note = notes_next(notes, NULL);
    while (note && strcmp(note, text) != 0) {
        note = notes_next(notes, note);
    }
    return note != NULL;
}

// Faces are decoded straight into their places in a 1:6 strip. What several have in common is noted
// once.
static bool read_files(Bake *bake, const EnvironmentSource *source, const Image *picture,
                       Error *error)
{
    Notes said = {0};
    bool ok = true;
    for (int face = 0; ok && face < (has_faces(source) ? CUBE_FACES : 1); face++) {
        int file = face % source->file_count;
        const ImageInfo *info = &source->infos[file];
        Image part = {info->width, info->height, 3, image_pixel(picture, 0, face * info->height)};
        Notes notes = {0};
        ok = source_read_linear(source->config, source->paths[file], info, face - file, &part,
                                &notes, error) &&
             buffer_check(&notes.texts, error);
        for (const char *note = NULL; ok && (note = notes_next(&notes, note));) {
            if (!has_note(&said, note)) {
                notes_add(&said, "%s", note);
                notes_add(&bake->notes, "%s: %s", source->paths[file], note);
            }
        }
        buffer_free(&notes.texts);
    }
    ok = ok && buffer_check(&said.texts, error);
    buffer_free(&said.texts);
    return ok;
}

bool source_read(Bake *bake, EnvironmentSource *source, Arena *arena, Image *picture, Error *error)
{
    const ImageInfo *info = &source->infos[0];
    *picture =
        (Image){info->width, info->height * (has_faces(source) ? CUBE_FACES : 1), .channels = 3};
    picture->pixels = arena_alloc_dense(arena, (size_t)picture->width * (size_t)picture->height,
                                        sizeof(float[3]), error);
    Buffer layout = {0};
    Notes notes = {0};
    bool ok = picture->pixels && read_files(bake, source, picture, error) &&
              arrange_picture(picture, source->arrangement, &layout, &notes, error) &&
              buffer_check(&layout, error);
    notes_take(&bake->notes, source->paths[0], &notes);
    const char *faces = source->file_count > 1 ? "six faces" : "cubemap";
    const char *words = has_faces(source) ? faces : buffer_text(&layout);
    source->layout = ok ? arena_printf(&bake->arena, error, "%s", words) : NULL;
    buffer_free(&layout);
    return source->layout != NULL;
}

bool source_has_gain_map(const EnvironmentSource *source)
{
    return source->infos[0].gain_map.status == GAIN_MAP_USABLE;
}

void source_describe(const EnvironmentSource *source, Environment *environment)
{
    environment->projection = source->layout;
    environment->source_width = source->infos[0].width;
    environment->source_height = source->infos[0].height;
}
