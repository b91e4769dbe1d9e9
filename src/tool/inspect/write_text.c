#include <string.h>

#include "tool/inspect/replacement.h"

enum {
    LINE_WIDTH = 80,
    INDENT = 4,
};

static size_t current_column(const Buffer *out)
{
    const char *text = buffer_text(out);
    const char *newline = strrchr(text, '\n');
    return strlen(newline ? newline + 1 : text);
}

// Breaks lines after `separator`, and ends the last.
static void print_wrapped(Buffer *out, const char *text, const char *separator)
{
    for (const char *piece = text; *piece;) {
        const char *end = strstr(piece, separator);
        size_t length = end ? (size_t)(end - piece) + strlen(separator) - 1 : strlen(piece);
        if (piece != text && current_column(out) + 1 + length > LINE_WIDTH) {
            buffer_printf(out, "\n%*s", INDENT, "");
        } else if (piece != text) {
            buffer_print(out, " ");
        }
        buffer_append(out, piece, length);
        piece += length + (end != NULL);
    }
    buffer_print(out, "\n");
}

static void print_slots(const Inspection *inspection, Buffer *out)
{
    const Hypothesis *hypothesis = &inspection->match.hypothesis;
    bool has_allowance =
        hypothesis_mistakes(hypothesis) > 0 || hypothesis->transfer >= TRANSFER_SRGB_DECODED;
    for (int slot = 0; slot < hypothesis->convention.channel_count; slot++) {
        const Channel *channel = hypothesis->convention.channels[slot];
        const ErrorSum *error = &inspection->measurement.errors[slot];
        has_allowance |= inspection->measurement.clipped[slot] > 0;
        buffer_printf(out, "  %-12s", slot_name(&inspection->info, slot));
        if (error->count > 0) {
            buffer_printf(out, "%-14s error: rms %.2g, max %.2g\n", channel->entry.name,
                          error_rms(error), error->max.value);
        } else {
            buffer_printf(out, "%s\n", channel ? channel->entry.name : "unknown");
        }
    }
    bool is_fitted = hypothesis->convention.texel_values == TEXELS_FITTED;
    buffer_printf(out, "  errors      %s%s\n",
                  is_fitted ? "against freshly fitted texels, not the true integral"
                            : "at the texels only",
                  has_allowance ? ", and allowing for the findings below" : "");
}

static void print_match(const Inspection *inspection, Buffer *out)
{
    const Match *match = &inspection->match;
    const Convention *found = &match->hypothesis.convention;
    buffer_printf(out, "  presets     %s", inspection->preset_count ? "" : "none has this layout");
    for (int i = 0; i < inspection->preset_count; i++) {
        buffer_printf(out, "%s%s", i > 0 ? ", " : "", inspection->presets[i]->entry.name);
    }
    buffer_printf(out, "\n  visibility  %s\n", found->visibility->entry.name);
    buffer_printf(out, "  x           %s, first column %s\n", found->x->entry.name,
                  found->x->ends[match->hypothesis.mirror_x]);
    buffer_printf(out, "  y           %s, first row %s\n", found->y->entry.name,
                  found->y->ends[found->flip_y]);
    buffer_printf(out, "  grid        %s%s\n", found->grid->entry.name,
                  found->texel_values == TEXELS_FITTED ? ", with fitted texels" : "");
    buffer_printf(out, "  encoding    %s\n", hypothesis_encoding(&match->hypothesis)->entry.name);
    print_slots(inspection, out);
    buffer_print(out, match->agrees_with_recipe ? "  recipe      agrees with the pixels\n" : "");

    for (int i = 0; i < match->alternative_count; i++) {
        buffer_print(out, i == 0 ? "\nThe pixels cannot tell this from the same table with:\n  - "
                                 : "  - ");
        hypothesis_describe_difference(&match->alternatives[i], &match->hypothesis, out);
        buffer_print(out, "\n");
    }
}

static void print_nearest(const Inspection *inspection, Buffer *out)
{
    const Hypothesis *nearest = &inspection->match.hypothesis;
    ErrorSum pooled = inspection_error(inspection);
    Convention convention = hypothesis_convention(nearest);
    Buffer text = {0};
    buffer_printf(&text, "The nearest is off by rms %.2g, max %.2g: ", error_rms(&pooled),
                  pooled.max.value);
    convention_describe(&convention, &text);
    Hypothesis plain = {.convention = nearest->convention};
    buffer_print(&text, same_hypothesis(nearest, &plain) ? "" : "; ");
    hypothesis_describe_difference(nearest, &plain, &text);
    buffer_print(out, "  ");
    print_wrapped(out, buffer_text(&text), " ");
    out->failed |= text.failed;
    buffer_free(&text);
}

static void print_findings(const Inspection *inspection, Buffer *out)
{
    if (inspection->finding_count > 0) {
        buffer_print(out, "\nFindings:\n");
    } else if (inspection->identified) {
        buffer_print(out, "\nNothing is wrong with it.\n");
    }
    for (int i = 0; i < inspection->finding_count; i++) {
        buffer_print(out, "  - ");
        print_wrapped(out, inspection->findings[i].text, " ");
        buffer_printf(out, "%*sremedy: ", INDENT, "");
        print_wrapped(out, inspection->findings[i].remedy, " ");
    }
}

static void print_replacement(const Inspection *inspection, const char *name, Buffer *out)
{
    Buffer config = {0};
    JsonWriter json = {.out = &config, .one_line = true};
    replacement_write_json(&inspection->replacement, name, &json, NULL);
    const ReplacementLut *replacement = &inspection->replacement;
    buffer_print(out,
                 replacement->change_count > 0 ? "\nWhat changes with the replacement:\n" : "");
    for (int i = 0; i < replacement->change_count; i++) {
        buffer_print(out, "  - ");
        print_wrapped(out, replacement->changes[i], " ");
    }
    buffer_printf(out, "\nThis config bakes a correct replacement%s:\n  ",
                  replacement->change_count > 0 ? "" : ", which the same shader can read");
    print_wrapped(out, buffer_text(&config), ", ");
    out->failed |= config.failed;
    buffer_free(&config);
}

void inspection_write_text(const Inspection *inspection, const char *name, Buffer *out)
{
    const ImageInfo *info = &inspection->info;
    buffer_printf(out, "%s: %s, %d x %d, %d channel%s of %s%s\n\n", name, info->format->entry.name,
                  info->width, info->height, info->channels, info->channels == 1 ? "" : "s",
                  info->type->entry.name, info->is_guessed ? " (a guess, without a header)" : "");
    if (inspection->identified) {
        print_match(inspection, out);
    } else if (!inspection->is_searched) {
        buffer_print(out, "  Its pixels were not checked.\n");
    } else if (info->width * info->height < FEWEST_TEXELS) {
        buffer_print(out, "  It has too few texels to match any known convention.\n");
    } else if (info->is_guessed) {
        buffer_print(out,
                     "  No known convention matches, in any layout that was tried: whole texels, "
                     "row\n  after row, of little-endian values of up to 32 bits. If it is a "
                     "table that is\n  stored otherwise, convert it to EXR.\n");
    } else {
        buffer_print(out, "  No known convention matches: this is not a split-sum table, or it is "
                          "one of\n  another BRDF.\n");
    }
    if (inspection->has_nearest) {
        print_nearest(inspection, out);
    }
    print_findings(inspection, out);
    if (inspection->identified) {
        print_replacement(inspection, name, out);
    }
}
