// JPEG files. The segments are walked here, which finds a truncated file before anything is
// decoded. libjpeg decodes the rows with its exact integer transform, the same on every processor.
#include <setjmp.h>
#include <stdio.h> // jpeglib.h needs it first.

#include <jerror.h>
#include <jpeglib.h>

#include "formats/image/big_endian.h"
#include "formats/image/codecs.h"
#include "formats/image/exif.h"
#include "formats/image/jpeg_segments.h"

enum {
    FRAME_HEADER_SIZE = 6,
    MARKER_PROGRESSIVE_FRAME = 0xc2, // The last kind of frame that every libjpeg reads.
    MARKER_SCAN = 0xda,
    MOST_SCANS = 256,             // Each is a pass over the picture. Encoders write about ten.
    MOST_PIXELS_PER_BYTE = 8 * 64 // A block takes at least one bit.
};

typedef struct {
    struct jpeg_decompress_struct jpeg;
    struct jpeg_error_mgr handlers;
    jmp_buf escape;
    Error *error;
} JpegReader;

// How Exif's orientations show the stored picture: flipped first, and then transposed.
static const struct {
    bool flips_x, flips_y, transposes;
} ORIENTATIONS[LAST_ORIENTATION + 1] = {
    [2] = {true, false, false}, [3] = {true, true, false}, [4] = {false, true, false},
    [5] = {false, false, true}, [6] = {false, true, true}, [7] = {true, true, true},
    [8] = {true, false, true},
};

static bool starts_frame(int marker)
{
    return marker >= 0xc0 && marker <= 0xcf && marker != 0xc4 && marker != 0xc8 && marker != 0xcc;
}

static bool read_frame(Decoder *decoder, JpegSegment frame, Error *error)
{
    const uint8_t *header = frame.data.data;
    if (frame.data.size < FRAME_HEADER_SIZE) {
        return FAIL_DAMAGED(error, "it has no frame header");
    }
    int components = header[5];
    if (frame.marker > MARKER_PROGRESSIVE_FRAME || header[0] != 8 ||
        (components != 1 && components != 3)) {
        return FAIL_INPUT(error, "the JPEG is CMYK, 12-bit, lossless or arithmetic-coded; save it "
                                 "as an ordinary RGB JPEG, or as a PNG");
    }
    decoder->info.channels = components;
    decoder->info.is_grey = components == 1;
    decoder_set_type(decoder, TYPE_U8);
    uint32_t height = big_endian_16(header + 1), width = big_endian_16(header + 3);
    bool transposes = ORIENTATIONS[decoder->info.exif_orientation].transposes;
    return decoder_set_size(decoder, transposes ? height : width, transposes ? width : height,
                            error);
}

static bool walk_segments(Decoder *decoder, Error *error)
{
    JpegSegment segment = {0};
    JpegSegment frame = {0};
    int scans = 0;
    while (jpeg_next_segment(decoder->file, &segment)) {
        frame = !frame.marker && starts_frame(segment.marker) ? segment : frame;
        if (segment.marker == MARKER_SCAN && ++scans > MOST_SCANS) {
            return FAIL_DAMAGED(error, "it has more than %d scans", MOST_SCANS);
        }
    }
    if (segment.marker != MARKER_END_OF_IMAGE) {
        return decoder_refuse_truncated(decoder, "its pixels", error);
    }
    decoder->info.gain_map = gain_map_find(decoder->file, segment.end);
    return decoder->info.gain_map.status == GAIN_MAP_TRUNCATED
               ? decoder_refuse_truncated(decoder, "its gain map", error)
               : read_frame(decoder, frame, error);
}

// A profile may span several segments. Each starts with its own number and their count.
static bool read_profile(Decoder *decoder, Error *error)
{
    Buffer profile = {0};
    JpegSegment part = {0};
    while (jpeg_next_named(decoder->file, MARKER_APP2, "ICC_PROFILE", &part) &&
           part.data.size > 2) {
        buffer_append(&profile, part.data.data + 2, part.data.size - 2);
    }
    if (profile.size > 0) {
        decoder->info.color_tag = COLOR_PROFILE;
        decoder->info.color = color_space_of_icc(buffer_bytes(&profile));
    }
    bool ok = buffer_check(&profile, error);
    buffer_free(&profile);
    return ok;
}

static int read_orientation(Bytes file)
{
    JpegSegment exif = {0};
    if (!jpeg_next_named(file, MARKER_APP1, "Exif", &exif) || exif.data.size == 0) {
        return 0;
    }
    return exif_orientation((Bytes){exif.data.data + 1, exif.data.size - 1}); // After padding.
}

static void on_libjpeg_error(j_common_ptr jpeg)
{
    JpegReader *reader = jpeg->client_data;
    if (jpeg->err->msg_code == JERR_OUT_OF_MEMORY) {
        fail_out_of_memory(reader->error);
    } else {
        char message[JMSG_LENGTH_MAX];
        jpeg->err->format_message(jpeg, message);
        set_damaged(reader->error, "%s", message);
    }
    longjmp(reader->escape, 1);
}

// For damaged pixels libjpeg only warns, and paints them grey. The three warnings here are about
// sloppy files whose pixels are whole.
static void on_libjpeg_message(j_common_ptr jpeg, int level)
{
    int code = jpeg->err->msg_code;
    if (level < 0 && code != JWRN_EXTRANEOUS_DATA && code != JWRN_JFIF_MAJOR &&
        code != JWRN_NOT_SEQUENTIAL) {
        on_libjpeg_error(jpeg);
    }
}

// Where a stored row goes in the upright picture.
static Span span_of_row(int orientation, int width, int height, int row)
{
    bool flips_x = ORIENTATIONS[orientation].flips_x;
    int first = flips_x ? width - 1 : 0, step = flips_x ? -1 : 1;
    int line = ORIENTATIONS[orientation].flips_y ? height - 1 - row : row;
    return ORIENTATIONS[orientation].transposes ? (Span){line, first, 0, step, width}
                                                : (Span){first, line, step, 0, width};
}

static bool read_rows(Decoder *decoder, j_decompress_ptr jpeg, Error *error)
{
    jpeg_create_decompress(jpeg);
    jpeg_mem_src(jpeg, decoder->file.data, (unsigned long)decoder->file.size);
    jpeg_read_header(jpeg, TRUE);
    jpeg->dct_method = JDCT_ISLOW;
    jpeg_start_decompress(jpeg);

    const ImageInfo *info = &decoder->info;
    int width = (int)jpeg->output_width, height = (int)jpeg->output_height;
    bool transposes = ORIENTATIONS[info->exif_orientation].transposes;
    if ((transposes ? height : width) != info->width ||
        (transposes ? width : height) != info->height ||
        jpeg->output_components != info->channels) {
        return FAIL_DAMAGED(error, "it states two sizes");
    }
    uint8_t *words = arena_alloc(&decoder->scratch, (size_t)width, (size_t)info->channels, error);
    if (!words || !decoder_allocate(decoder, error)) {
        return false;
    }
    for (int row = 0; row < height; row++) {
        jpeg_read_scanlines(jpeg, &words, 1);
        decoder_store_words(decoder, span_of_row(info->exif_orientation, width, height, row),
                            words);
    }
    return true;
}

static bool run_libjpeg(Decoder *decoder, JpegReader *reader)
{
    if (setjmp(reader->escape)) {
        return false;
    }
    return read_rows(decoder, &reader->jpeg, reader->error);
}

static bool read_picture(Decoder *decoder, Error *error)
{
    if (!walk_segments(decoder, error) || !read_profile(decoder, error)) {
        return false;
    }
    if (decoder->is_probe) {
        return true;
    }
    uint64_t pixels = (uint64_t)decoder->info.width * (uint64_t)decoder->info.height;
    if (!decoder_require_plausible(decoder, pixels, decoder->file.size, MOST_PIXELS_PER_BYTE,
                                   error)) {
        return false;
    }
    JpegReader reader = {.error = error};
    reader.jpeg.err = jpeg_std_error(&reader.handlers);
    reader.jpeg.client_data = &reader;
    reader.handlers.error_exit = on_libjpeg_error;
    reader.handlers.emit_message = on_libjpeg_message;
    bool ok = run_libjpeg(decoder, &reader);
    jpeg_destroy_decompress(&reader.jpeg);
    return ok;
}

static bool apply_gain_map(Decoder *decoder, Error *error)
{
    const GainMap *gain_map = &decoder->info.gain_map;
    if (!decoder->options->transfer || !decoder->options->as_rgb ||
        gain_map->status != GAIN_MAP_USABLE) {
        return true;
    }
    Bytes picture = {decoder->file.data + gain_map->start, decoder->file.size - gain_map->start};
    // It is stored the same way up as the base, whatever its own Exif says.
    Decoder map = {picture, &(DecodeOptions){0}, .results = &decoder->scratch,
                   .info.exif_orientation = decoder->info.exif_orientation};
    bool ok = read_picture(&map, error);
    arena_free(&map.scratch);
    if (!ok) {
        return FAIL_WITHIN(error, "its gain map");
    }
    const Primaries *base = &decoder->info.color.primaries;
    const Primaries *own = &map.info.color.primaries;
    base = primaries_are_stated(base) ? base : REC709;
    bool converts = gain_map->has_own_primaries && primaries_are_stated(own);
    if (converts) {
        primaries_convert(base, own, &decoder->image);
    }
    gain_map_apply(gain_map, &map.image, &decoder->image);
    if (converts) {
        primaries_convert(own, base, &decoder->image);
    }
    return true;
}

bool read_jpeg(Decoder *decoder, Error *error)
{
    decoder->info.exif_orientation = read_orientation(decoder->file);
    return read_picture(decoder, error) && apply_gain_map(decoder, error);
}
