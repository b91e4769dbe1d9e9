#include "formats/image/format.h"

#include "formats/image/codecs.h"
#include "formats/image/dds.h"
#include "formats/image/jpeg_segments.h"
#include "formats/image/ktx2.h"
#include "support/os/path.h"

#define GPU_TYPES                                                                                  \
    .type_count = 7,                                                                               \
    .types = {TYPE_F16, TYPE_F32, TYPE_U16, TYPE_U8, TYPE_RGB10A2, TYPE_RGB9E5, TYPE_R11G11B10}

#define TEXTURE_TYPES                                                                              \
    .type_count = 8, .types = {TYPE_F16,     TYPE_F32,    TYPE_U16,       TYPE_U8,                 \
                               TYPE_RGB10A2, TYPE_RGB9E5, TYPE_R11G11B10, TYPE_BC6H}

static const Format FORMAT_ROWS[] = {
    {{"png", "never tagged as sRGB, so that no loader decodes it"},
     .id = FORMAT_PNG,
     .type_count = 2,
     .types = {TYPE_U16, TYPE_U8},
     .stored_channels = {1, 3, 3, 4}, // PNG reads two channels as grey and alpha.
     .signature = "\x89PNG",
     .write = write_png,
     .read = read_png},
    {{"exr", "OpenEXR, uncompressed"},
     .id = FORMAT_EXR,
     .type_count = 2,
     .types = {TYPE_F16, TYPE_F32},
     .stored_channels = {3, 3, 3, 4}, // Many loaders insist on R, G and B.
     .signature = "\x76\x2f\x31\x01",
     .write = write_exr,
     .read = read_exr},
    {{"ktx2", "a Khronos texture or cubemap, optionally with zstd"},
     .id = FORMAT_KTX2,
     TEXTURE_TYPES,
     .stored_channels = {1, 2, 4, 4}, // Few GPUs sample three-channel formats.
     .holds_cubemaps = true,
     .allows_zstd = true,
     .signature = KTX2_SIGNATURE,
     .write = write_ktx2,
     .read = read_ktx2},
    {{"dds", "a Direct3D texture or cubemap"},
     .id = FORMAT_DDS,
     TEXTURE_TYPES,
     .stored_channels = {1, 2, 4, 4},
     .holds_cubemaps = true,
     .signature = DDS_SIGNATURE,
     .write = write_dds,
     .read = read_dds},
    {{"hdr", "a Radiance picture"},
     .id = FORMAT_HDR,
     .type_count = 1,
     .types = {TYPE_RGBE},
     .signature = "#?",
     .write = write_hdr,
     .read = read_hdr},
    {{"h", "an array for C and C++"},
     .id = FORMAT_H,
     GPU_TYPES,
     .stored_channels = {1, 2, 3, 4},
     .write = write_c_header},
    {{"inc", "an array's elements alone, to #include between braces"},
     .id = FORMAT_INC,
     GPU_TYPES,
     .stored_channels = {1, 2, 3, 4},
     .write = write_c_initializer},
    {{"bin", "little-endian texels without a header"},
     .id = FORMAT_BIN,
     GPU_TYPES,
     .stored_channels = {1, 2, 3, 4},
     .write = write_raw,
     .read = read_raw},
    {{"csv", "a line for each texel, with its coordinates"},
     .id = FORMAT_CSV,
     .type_count = 1,
     .types = {TYPE_F32},
     .stored_channels = {1, 2, 3, 4},
     .starts_as = starts_as_csv_table,
     .write = write_csv,
     .read = read_csv},

    {{"ktx", "a Khronos texture or cubemap, version 1"},
     .id = FORMAT_KTX,
     .signature = "\xabKTX 11",
     .read = read_ktx},
    {{"jpg", "a JPEG, with or without a gain map"},
     .id = FORMAT_JPEG,
     .is_lossy = true,
     .signature = JPEG_SIGNATURE,
     .read = read_jpeg},
    {{"tga", "a Truevision picture"},
     .id = FORMAT_TGA,
     .starts_as = starts_as_tga,
     .read = read_tga},
    {{"bmp", "a Windows bitmap"}, .id = FORMAT_BMP, .starts_as = starts_as_bmp, .read = read_bmp},
};

const Catalog FORMATS = {"image format", FORMAT_ROWS, FORMAT_WRITTEN_COUNT, sizeof(Format)};
const Catalog ALL_FORMATS = CATALOG_OF("image format", FORMAT_ROWS);

const char *const COMPONENT_NAMES[4] = {"R", "G", "B", "A"};

const Format *format_find(const char *path)
{
    const char *extension = path_extension(path);
    return extension ? catalog_find(&FORMATS, extension) : NULL;
}

const Format *format_require(const char *path, Error *error)
{
    const char *extension = path_extension(path);
    if (!extension) {
        error_set(error, STATUS_BAD_INPUT,
                  "the name has no extension to pick the format; add one, such as .exr or .ktx2");
        return NULL;
    }
    return catalog_require(&FORMATS, extension, error);
}

bool format_allows(const Format *format, const PixelType *type)
{
    for (int i = 0; i < format->type_count; i++) {
        if (format->types[i] == type->id) {
            return true;
        }
    }
    return false;
}
