// Which value stands in which texel: everything that a baker and a shader must agree on.
#pragma once

#include "core/table/axis.h"
#include "core/table/channel.h"
#include "support/base/json_writer.h"

enum {
    MAX_CHANNELS = 4,
    MAX_AXES = 3,
    MAX_IORS = 64,
};

typedef enum {
    TEXELS_EXACT,
    TEXELS_FITTED,
} TexelValues;

extern const Catalog TEXEL_VALUES; // Of Entry, indexed by TexelValues.

typedef struct {
    const Visibility *visibility;
    const Axis *x, *y, *z; // Each along a different input. z, or y and z, may be NULL.
    const Grid *grid;
    bool flip_y; // False: the first row has the smallest y.
    int channel_count;
    const Channel *channels[MAX_CHANNELS];
    TexelValues texel_values;
    double min_n_dot_v; // Texels below it hold the integrals there. Some engines define them so.
    // For channels that depend on it: one index of refraction, or those of the slices along z.
    int ior_count;
    double iors[MAX_IORS];
    const struct OwnBrdf *brdf; // The user's, in place of GGX and `visibility`; or NULL.
} Convention;

// smith_correlated; n_dot_v by roughness at texel centres; channels a and b.
Convention convention_default(void);

// The specular lobe, and its name: the visibility term's, or the user's BRDF's.
Brdf convention_brdf(const Convention *convention);
const char *convention_brdf_name(const Convention *convention);

// The position of a channel among the convention's, or -1.
int convention_find_channel(const Convention *convention, ChannelId id);

// The integrals behind the channels, each once. Returns their count.
int convention_integrals(const Convention *convention, const Integral *integrals[MAX_CHANNELS]);

bool convention_depends_on(const Convention *convention, Input input); // Any channel of it.
bool convention_is_of_specular(const Convention *convention);          // Likewise.

bool convention_is_searched(const Convention *convention); // Every channel of it.

// The true channels at a point, by each integral's independent check. That takes from 0.1 ms to a
// few ms; for many values, use table_integrate with method_exact. NaN for the parts of a fitted
// lobe: see lobe_distance.h.
void convention_reference(const Convention *convention, ShadingPoint point,
                          double values[MAX_CHANNELS]);

const char *convention_first_row(const Convention *convention); // Such as "smooth".

// In words, on one line, for summaries and for comments in generated code.
void convention_describe(const Convention *convention, Buffer *out);

// The members of an open object, under the config's keys.
void convention_write_json(const Convention *convention, JsonWriter *json);
