#include "formats/image/exr_channels.h"

#include <string.h>

#include "formats/image/format.h"

#define REMEDY "keep only R, G and B, as with oiiotool --ch"

// What comes before a channel's own name: "diffuse." in "diffuse.R".
typedef struct {
    const char *text;
    size_t length;
} Layer;

static size_t channel_size(const exr_attr_chlist_entry_t *entry)
{
    return entry->pixel_type == EXR_PIXEL_HALF ? 2 : 4;
}

// The channel's index, or -1.
static int find(const exr_attr_chlist_t *list, Layer layer, const char *name)
{
    for (int i = 0; i < list->num_channels; i++) {
        const char *full = list->entries[i].name.str;
        if (strncmp(full, layer.text, layer.length) == 0 &&
            names_match(full + layer.length, name)) {
            return i;
        }
    }
    return -1;
}

static bool choose_layer(const exr_attr_chlist_t *list, Layer *layer, Error *error)
{
    *layer = (Layer){"", 0};
    if (find(list, *layer, "R") >= 0 || find(list, *layer, "Y") >= 0) {
        return true;
    }
    int color_layers = 0;
    for (int i = 0; i < list->num_channels; i++) {
        const char *name = list->entries[i].name.str;
        const char *dot = strrchr(name, '.');
        if (dot && names_match(dot + 1, "R")) {
            *layer = (Layer){name, (size_t)(dot + 1 - name)};
            color_layers++;
            if (strstr(name, ".Combined.")) {
                return true;
            }
        }
    }
    return color_layers <= 1 ||
           FAIL_INPUT(error, "the EXR has %d colour layers and no main one; " REMEDY, color_layers);
}

// Fills in the indices in the list of the picture's channels.
static bool choose_indices(const exr_attr_chlist_t *list, int indices[4], bool *is_grey,
                           Error *error)
{
    Layer layer;
    if (!choose_layer(list, &layer, error)) {
        return false;
    }
    for (int c = 0; c < 4; c++) {
        indices[c] = find(list, layer, COMPONENT_NAMES[c]);
    }
    *is_grey = indices[0] < 0;
    if (*is_grey) {
        indices[0] = list->num_channels == 1 ? 0 : find(list, layer, "Y");
        indices[1] = list->num_channels == 1 ? -1 : indices[3];
        indices[2] = indices[3] = -1;
    }
    if (indices[0] < 0 ||
        (*is_grey && (find(list, layer, "RY") >= 0 || find(list, layer, "X") >= 0))) {
        return FAIL_INPUT(error, "the EXR's channels are neither RGB nor grey; convert it to RGB");
    }
    return true;
}

bool exr_choose_channels(const exr_attr_chlist_t *list, ExrChannels *channels, Error *error)
{
    *channels = (ExrChannels){.widest = TYPE_F16};
    int indices[4];
    if (!choose_indices(list, indices, &channels->is_grey, error)) {
        return false;
    }
    for (int i = 0; i < list->num_channels; i++) {
        const exr_attr_chlist_entry_t *entry = &list->entries[i];
        bool is_half = entry->pixel_type == EXR_PIXEL_HALF;
        if (entry->x_sampling != 1 || entry->y_sampling != 1) {
            return FAIL_INPUT(error, "the EXR has a subsampled channel; " REMEDY);
        }
        for (int c = 0; c < 4; c++) {
            if (indices[c] != i) {
                continue;
            }
            if (entry->pixel_type == EXR_PIXEL_UINT) {
                return FAIL_INPUT(error,
                                  "the EXR's colours are integers; convert them to half or float");
            }
            channels->chosen[c] =
                (ExrChannel){pixel_type(is_half ? TYPE_F16 : TYPE_F32), channels->pixel_size};
            channels->count = max_int(channels->count, c + 1);
            channels->widest = is_half ? channels->widest : TYPE_F32;
        }
        channels->pixel_size += channel_size(entry);
    }
    return true;
}
