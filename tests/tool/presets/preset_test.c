#include "tool/presets/preset.h"

#include "formats/image/encoding.h"
#include "helpers/helpers.h"

Test(preset, every_name_in_every_row_is_known)
{
    for (size_t i = 0; i < PRESETS.count; i++) {
        const Preset *preset = catalog_row(&PRESETS, i);
        Convention convention = preset_layout(preset).convention;
        cr_assert(convention.visibility && convention.x && convention.y && convention.grid);
        cr_assert_neq(convention.x->input == INPUT_ROUGHNESS,
                      convention.y->input == INPUT_ROUGHNESS);
        cr_assert_geq(convention.channel_count, 1);
        for (int channel = 0; channel < convention.channel_count; channel++) {
            cr_assert_not_null(convention.channels[channel]);
        }
        cr_assert(!preset->type || catalog_find(&PIXEL_TYPES, preset->type));
        cr_assert(!preset->png_encoding || catalog_find(&ENCODINGS, preset->png_encoding));
    }
}

Test(preset, the_first_is_the_default_convention)
{
    Buffer first = {0};
    Buffer standard = {0};
    Convention conventions[] = {preset_layout(catalog_row(&PRESETS, 0)).convention,
                                convention_default()};
    convention_describe(&conventions[0], &first);
    convention_describe(&conventions[1], &standard);
    cr_assert_str_eq(buffer_text(&first), buffer_text(&standard));
    buffer_free(&first);
    buffer_free(&standard);
}
