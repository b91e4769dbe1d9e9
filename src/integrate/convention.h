// Which value stands in which texel: everything that a baker and a shader must agree on.
#pragma once

#include "base/json_writer.h"
#include "brdf/surface.h"
#include "brdf/visibility.h"
#include "integrate/channel.h"

enum {
    MAX_CHANNELS = 4
};

typedef struct {
    Entry entry;
    bool is_roughness;                     // Otherwise it runs along n_dot_v.
    double (*value_at)(double coordinate); // Both run from 0 to 1.
    double (*coordinate_of)(double value);
    const char *expression; // The coordinate in shader syntax, from n_dot_v or roughness.
} Axis;

typedef struct {
    Entry entry;
    double inset; // Texel i of n stands at (i + inset) / (n - 1 + 2 inset).
} Grid;

typedef struct {
    const Visibility *visibility;
    const Axis *x, *y; // One along n_dot_v, and one along roughness.
    const Grid *grid;
    bool flip_y; // False: the first row has the smallest y.
    int channel_count;
    const Channel *channels[MAX_CHANNELS];
} Convention;

extern const Catalog AXES;
extern const Catalog GRIDS;

// smith_correlated; n_dot_v by roughness at texel centres; channels a and b.
Convention convention_default(void);

double grid_coordinate(const Grid *grid, int index, int count);
double grid_index(const Grid *grid, double coordinate, int count); // The inverse, not clamped.

// The position of a channel among the convention's, or -1.
int convention_find_channel(const Convention *convention, ChannelId id);

bool convention_needs(const Convention *convention, Integral integral);

const char *convention_first_row(const Convention *convention); // Such as "smooth".

// In words, on one line, for summaries and for comments in generated code.
void convention_describe(const Convention *convention, Buffer *out);

// The members of an open object, under the config's keys.
void convention_write_json(const Convention *convention, JsonWriter *json);
