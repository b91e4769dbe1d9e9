// What the writers share: rows turned into stored words, with the statistics kept.
#pragma once

#include "formats/image/encode.h"
#include "formats/image/gpu_format.h"

typedef struct Encoder {
    const Texture *texture;
    const Image *image;    // The texture's first.
    EncodeOptions options; // Checked, and with the defaults filled in.
    int stored_channels;
    Buffer *file; // image_encode checks it.
    EncodeStats *stats;
    Arena scratch;
    uint8_t *words; // Room for a packed row, for writers that cannot pack in place.

    // For encoder.c.
    const Compute *compute;
    int rows_packed, row_count;
    const float *curve;
    float *rows; // Room for each thread's copies of the next three, and of `words`.
    float *in_range, *padded, *read_back;
} Encoder;

bool encoder_start(Encoder *encoder, Error *error);

const GpuFormat *encoder_gpu_format(const Encoder *encoder); // For KTX2 and DDS.

size_t encoder_row_size(const Encoder *encoder, const Image *image);
size_t encoder_image_size(const Encoder *encoder, const Image *image);

// The Image's row that stands at `file_row` of the file.
int encoder_source_row(const Encoder *encoder, const Image *image, int file_row);

void encoder_pack_row(Encoder *encoder, const Image *image, int file_row, uint8_t *words);
void encoder_pack_unpadded_row(Encoder *encoder, int file_row); // Into `words`.

// Calls `write` for each row of the file, on several threads. Each has a copy of the encoder, and
// must not grow the file.
typedef void RowWriter(Encoder *encoder, const Image *image, int file_row, uint8_t *out);
void encoder_for_each_row(Encoder *encoder, const Image *image, RowWriter *write, uint8_t *out);

void encoder_pack_image(Encoder *encoder, const Image *image, uint8_t *words);
void encoder_append_image(Encoder *encoder, const Image *image);
