#include "tool/pipeline/image_file.h"

bool image_file_probe(const char *path, ImageInfo *info, Error *error)
{
    if (file_is_stream(path)) {
        return FAIL_INPUT(
            error, "%s: it is a pipe or a device, and an image is read twice; save it to a file",
            path);
    }
    FileView file;
    bool ok = file_open(path, MAX_IMAGE_FILE_BYTES, &file, error) &&
              image_probe_whole(file.bytes, info, error) &&
              (!info->is_volume ||
               FAIL_INPUT(error, "it is a 3-D texture; name a flat image or a cubemap"));
    file_close(&file);
    return ok || FAIL_WITHIN(error, "%s", path);
}

bool image_file_recipe(const char *path, Arena *arena, const char **recipe, Error *error)
{
    FileView file;
    bool ok = file_open(path, MAX_IMAGE_FILE_BYTES, &file, error) &&
              image_probe_recipe(file.bytes, arena, recipe, error);
    file_close(&file);
    return ok || FAIL_WITHIN(error, "%s", path);
}

static void release_pages(void *file, size_t offset)
{
    file_release_before(file, offset);
}

bool image_file_read(const char *path, DecodeOptions options, Arena *arena, DecodedImage *image,
                     Error *error)
{
    FileView file;
    options.on_consumed = release_pages;
    options.consumed_context = &file;
    bool ok = file_open(path, MAX_IMAGE_FILE_BYTES, &file, error) &&
              image_decode(file.bytes, &options, arena, image, error);
    file_close(&file);
    return ok || FAIL_WITHIN(error, "%s", path);
}

bool image_file_encode(const Texture *texture, const EncodeOptions *options, const Compute *compute,
                       OutputFile *file, EncodeStats *clipped, Error *error)
{
    EncodeStats stats;
    if (!image_encode(texture, options, compute, &file->contents, &stats, error)) {
        return FAIL_WITHIN(error, "%s", file->path);
    }
    file->type = encode_type(options);
    file->rounding_error = stats.max_error;
    encode_stats_add(clipped, &stats);
    return output_file_finish(file, error);
}

void note_clipping(const EncodeStats *clipped, const char *path, const EncodeOptions *options,
                   const char *remedy, Notes *notes)
{
    if (clipped->saturated > 0) {
        notes_add(notes, "%s: %zu value%s clipped, since %s cannot hold them: %s reaches %.6g; %s",
                  path, clipped->saturated, clipped->saturated == 1 ? " was" : "s were",
                  encode_type(options)->entry.name,
                  options->channel_names[clipped->extreme_channel], (double)clipped->extreme,
                  remedy);
    }
}
