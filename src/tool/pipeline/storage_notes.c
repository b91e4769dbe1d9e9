#include "tool/pipeline/storage_notes.h"

#include <math.h>

#include "formats/image/blocks.h"
#include "tool/pipeline/environment_files.h"

const char *const COLOR_NAMES[3] = {"red", "green", "blue"};

static void note_clipped(FileNotes *notes, const Output *output, const StoredLight *stored,
                         const EncodeStats *clipped)
{
    if (clipped->saturated == 0) {
        return;
    }
    Buffer losses = {0};
    stored_light_describe(stored, is_atlas(output) ? "tile" : "level", &losses);
    // Within 0 to 1, a sun's light would fill most of the sky.
    const char *spreading = stored->spreads     ? "no texel has room for the rest, and "
                            : stored->limit > 1 ? "\"spread\" keeps the light, and "
                                                : "";
    const char *remedy = output->container
                             ? "lower \"scale\" and raise the light's intensity in the engine"
                             : "use type f32 in an EXR, KTX2 or DDS file, or lower \"scale\" and "
                               "undo it in the shader";
    file_notes_add(notes, output->path,
                   "%zu value%s clipped, since the range ends at %g and %s reaches %.6g; %s%s"
                   "\"clamp\" cuts the excess from every output; otherwise %s",
                   clipped->saturated, clipped->saturated == 1 ? " was" : "s were",
                   (double)stored->limit, COLOR_NAMES[clipped->extreme_channel],
                   (double)clipped->extreme, buffer_text(&losses), spreading, remedy);
    notes->texts.texts.failed |= losses.failed;
    buffer_free(&losses);
}

static void note_flooded(FileNotes *notes, const Output *output, const StoredLight *stored)
{
    const double wider_than_a_sun = 0.05;
    if (stored->most_filled > wider_than_a_sun) {
        file_notes_add(notes, output->path,
                       "\"spread\" leaves %.0f%% of a %s's texels at the range's end, %g, so they "
                       "lose their detail and colour; lower \"scale\", or remove \"spread\"",
                       100 * stored->most_filled, is_atlas(output) ? "tile" : "level",
                       (double)stored->limit);
    }
}

// A block cannot hold both a sun and the sky around it well, and integers cannot hold dim light.
static void count_changed_light(FileNotes *notes, const Output *output, const EncodeStats *stats,
                                StoredLight *stored)
{
    double worst = 1;
    int worst_level = 0, worst_color = 0;
    for (int level = 0; level < min_int(stored->count, MAX_LEVELS); level++) {
        for (int c = 0; c < 3; c++) {
            double given = stats->light_given[level][c];
            double share = given > 0 ? stats->light_stored[level][c] / given : 1;
            stored->kept[level][c] *= share;
            if (fabs(share - 1) > fabs(worst - 1)) {
                worst = share;
                worst_level = level;
                worst_color = c;
            }
        }
    }
    bool is_compressed = stats->compressed > 0;
    if (fabs(worst - 1) > ENERGY_WARNING) {
        file_notes_add(notes, output->path,
                       "%s leaves level %d with %.1f%% of its %s; use %stype f16 or rgb9e5",
                       is_compressed ? "compression" : "rounding", worst_level, 100 * worst,
                       COLOR_NAMES[worst_color], is_compressed ? "a larger size, or " : "");
    }
}

static void note_partial_blocks(FileNotes *notes, const Output *output, const Image *largest)
{
    if (encode_type(&output->image)->id == TYPE_BC6H &&
        (largest->width % BLOCK_SIDE != 0 || largest->height % BLOCK_SIDE != 0)) {
        file_notes_add(
            notes, output->path,
            "Direct3D refuses BC6H of %d x %d texels; use a size that is a multiple of 4",
            largest->width, largest->height);
    }
}

void note_storage(FileNotes *notes, const Output *output, const Image *largest,
                  const EncodeStats *stats, StoredLight *stored)
{
    note_clipped(notes, output, stored, stats);
    note_flooded(notes, output, stored);
    count_changed_light(notes, output, stats, stored);
    note_partial_blocks(notes, output, largest);
}
