// The writers and readers that FORMATS lists.
#pragma once

#include "formats/image/decoder.h"
#include "formats/image/encoder.h"

// The key of the recipe in PNG, EXR and KTX2, and what starts its comment in the text formats.
#define RECIPE_KEY "splitsum"
#define RECIPE_COMMENT "# " RECIPE_KEY " "

typedef bool Writer(Encoder *encoder, Error *error);
typedef bool Reader(Decoder *decoder, Error *error);

Writer write_png, write_exr, write_ktx2, write_dds, write_hdr;
Writer write_c_header, write_c_initializer, write_raw, write_csv;

Reader read_png, read_exr, read_ktx2, read_dds, read_hdr, read_raw, read_csv;
Reader read_ktx, read_jpeg, read_tga, read_bmp;

// Fails for an empty file, and for those that are often given in place of an image.
bool check_not_unsupported(Bytes file, Error *error);

bool starts_as_csv_table(Bytes file);
bool starts_as_tga(Bytes file);
bool starts_as_bmp(Bytes file);
