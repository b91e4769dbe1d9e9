#include <string.h>

#include "inspect/describe.h"
#include "inspect/replacement.h"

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

static void print_label(Buffer *out, const char *label)
{
    buffer_printf(out, "  %-12s", label);
}

static void print_axes(const Reading *reading, Buffer *out)
{
    const Convention *convention = &reading->convention;
    print_label(out, "x");
    buffer_printf(out, "%s, first column %s\n", convention->x->entry.name,
                  axis_end_name(convention->x, reading->mirror_x));
    print_label(out, "y");
    buffer_printf(out, "%s, first row %s\n", convention->y->entry.name,
                  axis_end_name(convention->y, convention->flip_y));
    print_label(out, "grid");
    buffer_printf(out, "%s\n", convention->grid->entry.name);
}

static void print_slots(const Inspection *inspection, Buffer *out)
{
    const Convention *convention = &inspection->identity.reading.convention;
    for (int slot = 0; slot < convention->channel_count; slot++) {
        const Channel *channel = convention->channels[slot];
        const ErrorSum *error = &inspection->measurement.errors[slot];
        print_label(out, slot_name(&inspection->info, slot));
        if (error->count > 0) {
            buffer_printf(out, "%-14s error: rms %.2g, max %.2g\n", channel->entry.name,
                          error_rms(error), error->max.value);
        } else {
            buffer_printf(out, "%s\n", channel ? channel->entry.name : "unknown");
        }
    }
}

static void print_identity(const Inspection *inspection, Buffer *out)
{
    const Identity *identity = &inspection->identity;
    print_label(out, "presets");
    for (int i = 0; i < inspection->preset_count; i++) {
        buffer_printf(out, "%s%s", i > 0 ? ", " : "", inspection->presets[i]->entry.name);
    }
    buffer_print(out, inspection->preset_count > 0 ? "\n" : "none has this layout\n");
    print_label(out, "visibility");
    buffer_printf(out, "%s\n", identity->reading.convention.visibility->entry.name);
    print_axes(&identity->reading, out);
    print_label(out, "encoding");
    buffer_printf(out, "%s\n", reading_encoding(&identity->reading)->entry.name);
    print_slots(inspection, out);
    if (identity->is_as_claimed) {
        print_label(out, "recipe");
        buffer_print(out, "agrees with the pixels\n");
    }

    if (identity->alternative_count > 0) {
        buffer_print(out, "\nThe pixels cannot tell this from the same table with:\n");
    }
    for (int i = 0; i < identity->alternative_count; i++) {
        buffer_print(out, "  - ");
        reading_describe_difference(&identity->alternatives[i], &identity->reading, out);
        buffer_print(out, "\n");
    }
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
    buffer_print(out, "\nThis config bakes a correct replacement in the same layout:\n  ");
    print_wrapped(out, buffer_text(&config), ", ");
    out->failed |= config.failed;
    buffer_free(&config);
}

void inspection_write_text(const Inspection *inspection, const char *name, Buffer *out)
{
    const ImageInfo *info = &inspection->info;
    buffer_printf(out, "%s: %s, %d x %d, %d channel%s of %s%s\n\n", name, info->format->entry.name,
                  info->width, info->height, info->channels, info->channels == 1 ? "" : "s",
                  info->type->entry.name,
                  info->format->id == FORMAT_BIN ? " (a guess, without a header)" : "");
    if (inspection->identified) {
        print_identity(inspection, out);
    } else if (info->width * info->height < FEWEST_TEXELS) {
        buffer_print(out, "  It has too few texels to match any known convention.\n");
    } else {
        buffer_print(out, "  No known convention matches: this is not a split-sum table, or it is "
                          "one of\n  another BRDF.\n");
    }
    print_findings(inspection, out);
    if (inspection->identified) {
        print_replacement(inspection, name, out);
    }
}
