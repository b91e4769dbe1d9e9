// What the readers share. A reader fills in `info` from the header, and stops there for a probe.
// Then it checks that the file is large enough for that size, allocates, and stores the pixels.
#pragma once

#include "formats/image/decode.h"
#include "formats/image/gpu_format.h"

enum {
    BEST_DEFLATE_RATIO = 1032 // A match of 258 bytes in two bits.
};

typedef struct Decoder {
    Bytes file;
    const DecodeOptions *options;
    bool is_probe;
    bool is_thorough; // A probe that also checks that the file is large enough.
    ImageInfo info;
    Buffer recipe;
    Arena *results;
    Arena scratch;
    Image image;
    float *row; // Room for BLOCK_SIDE rows or columns of four channels.

    // For decoder.c.
    ToneTable transfer;
    AlphaRange alpha;
    size_t consumed;
} Decoder;

// `count` pixels from (x, y), each a step from the one before.
typedef struct {
    int x, y;
    int step_x, step_y;
    int count;
} Span;

bool decoder_set_size(Decoder *decoder, int64_t width, int64_t height, Error *error);
// The slices are read as one image, one below the other.
bool decoder_set_volume_size(Decoder *decoder, int64_t width, int64_t height, int64_t slices,
                             Error *error);
void decoder_set_type(Decoder *decoder, PixelTypeId id);
void decoder_set_gpu_format(Decoder *decoder, const GpuFormat *format);

// `part` names what is cut, as in "its header".
static inline bool decoder_refuse_truncated(const Decoder *decoder, const char *part, Error *error)
{
    return FAIL_INPUT(error,
                      "the file is truncated: it ends after %zu bytes, before the end of %s; "
                      "download or export it again",
                      decoder->file.size, part);
}

// The same, unless the file has `size` bytes at `offset`.
bool decoder_require(const Decoder *decoder, uint64_t offset, uint64_t size, const char *part,
                     Error *error);

// Fails if `unpacked` bytes of pixels cannot come from `packed` bytes at this compression ratio.
bool decoder_require_plausible(const Decoder *decoder, uint64_t unpacked, uint64_t packed,
                               uint64_t best_ratio, Error *error);

// For a fault in the file, which the format string describes. Returns false.
#define FAIL_DAMAGED(error, ...) (set_damaged(error, __VA_ARGS__), false)
PRINTF_LIKE(2, 3) void set_damaged(Error *error, const char *format, ...);

bool decoder_allocate(Decoder *decoder, Error *error);

Span decoder_row_span(const Decoder *decoder, int y);

// Stores the first pixels of `row`, which have `info.channels` values each.
void decoder_store(Decoder *decoder, Span span);

// The same for words of `info.type`.
void decoder_store_words(Decoder *decoder, Span span, const uint8_t *words);

// A whole row of texels, or of blocks.
void decoder_store_gpu_row(Decoder *decoder, const GpuFormat *format, int row,
                           const uint8_t *words);

// Allocates, and stores every row from words that the file is known to hold at `offset`.
bool decoder_read_gpu_image(Decoder *decoder, const GpuFormat *format, size_t offset, Error *error);

void decoder_consumed(Decoder *decoder, size_t offset);
