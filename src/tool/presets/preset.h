// How each engine lays out and stores its table. A preset is only defaults for the general keys.
#pragma once

#include "core/table/table.h"
#include "formats/image/encoding.h"
#include "formats/image/format.h"

typedef struct {
    Entry entry;

    // Values of the config's keys of the same names. Unused channels are NULL.
    const char *visibility;
    const char *x, *y;
    const char *grid;
    const char *channels[MAX_CHANNELS];
    int width, height;
    double min_n_dot_v;
    double (*ior_of)(int slice);
    int slices;
    TexelValues texel_values;
    bool flip_y;
    bool flip_y_in_arrays; // For a C array or raw bytes, which no image loader turns over.

    // Preferred where the output's format allows them. NULL leaves the format's own default.
    const char *type;
    const char *png_encoding; // Implies u8, whatever `type` says.
} Preset;

extern const Catalog PRESETS;

// With the row order of image files.
Layout preset_layout(const Preset *preset);

// How the engine's own file of this format is stored. The encoding is NULL where it is linear.
bool preset_flips_y(const Preset *preset, FormatId format);
const Encoding *preset_encoding(const Preset *preset, FormatId format);
