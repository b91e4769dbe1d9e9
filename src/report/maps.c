// The error maps as one picture: for each comparison a title, a grid of panels and a legend.
#include <math.h>
#include <stdio.h>

#include "report/lettering.h"
#include "report/map_panel.h"
#include "report/report.h"

// In pixels.
enum {
    PICTURE_WIDTH = 900,
    MAX_PICTURE_HEIGHT = 32768,
    MARGIN = 20,
    GRID_LEFT = 62,
    GRID_WIDTH = PICTURE_WIDTH - GRID_LEFT - MARGIN,
    PANEL_GAP = 18,
    TITLE_HEIGHT = 54,
    CAPTION_HEIGHT = 60,
    TICKS_HEIGHT = 20,
    AXIS_LABEL_HEIGHT = 20,
    LEGEND_HEIGHT = 84,
    TICK_LENGTH = 4,
};

enum {
    MAX_GRID_COLUMNS = 4,
    LABEL_SIZE = 256,
};

static const Color PAPER = {255, 255, 255};
static const Color INK = {26, 30, 40};
static const Color FAINT_INK = {84, 91, 106};
static const Color RULE = {176, 181, 191};

typedef struct {
    const Score *score;
    ChannelId channel;
} Panel;

typedef struct {
    const Comparison *comparison;
    ErrorScale scale;
    int panel_count, columns, rows, panel_size;
    Panel panels[MAX_CANDIDATES * MAX_CHANNELS];
} Plate;

// Candidates go across and channels down, a grid's width of candidates at a time.
static void list_panels(Plate *plate, const Score *const *scores, int count)
{
    for (int first = 0; first < count; first += MAX_GRID_COLUMNS) {
        for (ChannelId id = 0; id < CHANNEL_COUNT; id++) {
            for (int i = first; i < min_int(first + MAX_GRID_COLUMNS, count); i++) {
                if (channel_set_has(scores[i]->channels, id)) {
                    plate->panels[plate->panel_count++] = (Panel){scores[i], id};
                }
            }
        }
    }
}

static Plate plan_plate(const Comparison *comparison)
{
    Plate plate = {.comparison = comparison, .scale = error_scale_for(comparison)};
    const Score *shown[MAX_CANDIDATES];
    int count = 0;
    for (int i = 0; i < comparison->score_count; i++) {
        if (error_scale_shows(&plate.scale, comparison, &comparison->scores[i])) {
            shown[count++] = &comparison->scores[i];
        }
    }
    list_panels(&plate, shown, count);
    plate.columns = clamp_int(count < 3 ? plate.panel_count : count, 1, MAX_GRID_COLUMNS);
    plate.rows = divide_rounding_up(plate.panel_count, plate.columns);
    plate.panel_size =
        min_int((GRID_WIDTH + PANEL_GAP) / plate.columns - PANEL_GAP, MAX_PANEL_SIZE);
    return plate;
}

static int row_height(const Plate *plate)
{
    return CAPTION_HEIGHT + plate->panel_size;
}

static int plate_height(const Plate *plate)
{
    return TITLE_HEIGHT + plate->rows * row_height(plate) + TICKS_HEIGHT + AXIS_LABEL_HEIGHT +
           LEGEND_HEIGHT;
}

static void draw_title(const Canvas *canvas, const Comparison *comparison, int top)
{
    const Layout *layout = &comparison->layout;
    char label[LABEL_SIZE];
    TextStyle style = {
        .size = TEXT_HEADING, .color = INK, .max_length = PICTURE_WIDTH - 2 * MARGIN};
    snprintf(label, sizeof label, "Signed error against the table %.200s", comparison->name);
    canvas_text(canvas, MARGIN, top + 30, &style, label);

    style.size = TEXT_BODY;
    style.color = FAINT_INK;
    snprintf(label, sizeof label,
             "%d x %d, %s. A shader computes F0 a + F90 b; cost counts scalar operations.",
             layout->width, layout->height, layout->convention.visibility->entry.name);
    canvas_text(canvas, MARGIN, top + 50, &style, label);
}

static void draw_caption(const Canvas *canvas, Box box, Panel panel)
{
    const Candidate *candidate = &panel.score->candidate;
    bool is_fit = candidate->kind == CANDIDATE_FIT;
    const int cost_length = 62;
    char label[LABEL_SIZE];
    TextStyle name = {
        .size = TEXT_HEADING, .color = INK, .max_length = box.width - (is_fit ? cost_length : 0)};
    int name_length = canvas_text(canvas, box.x, box.y - 28, &name, candidate->name);
    if (is_fit) {
        snprintf(label, sizeof label, "cost %d", candidate->fit->cost);
        canvas_text(canvas, box.x + name_length + 6, box.y - 28, &(TextStyle){.color = INK}, label);
    }

    Deviation deviation = panel.score->by_channel[panel.channel];
    snprintf(label, sizeof label,
             isnan(deviation.max) ? "%s: not compared" : "%s: rms %.2g, max %.2g",
             channel_get(panel.channel)->entry.name, deviation.rms, deviation.max);
    canvas_text(canvas, box.x, box.y - 9,
                &(TextStyle){.color = FAINT_INK, .max_length = box.width + PANEL_GAP}, label);
}

static const char *const TICK_LABELS[] = {"0", "0.5", "1"};

static void draw_x_axis(const Canvas *canvas, Box box)
{
    int bottom = box.y + box.height;
    TextStyle style = {.color = FAINT_INK};
    for (int i = 0; i < 3; i++) {
        int x = box.x - 1 + i * (box.width + 1) / 2;
        style.alignment = (Alignment)i;
        canvas_fill(canvas, (Box){x, bottom, 1, TICK_LENGTH + 1}, RULE);
        canvas_text(canvas, x, bottom + TICKS_HEIGHT, &style, TICK_LABELS[i]);
    }
    style.alignment = ALIGN_MIDDLE;
    canvas_text(canvas, box.x + box.width / 2, bottom + TICKS_HEIGHT + AXIS_LABEL_HEIGHT - 3,
                &style, "n_dot_v");
}

static void draw_y_axis(const Canvas *canvas, Box box)
{
    TextStyle style = {.color = FAINT_INK, .alignment = ALIGN_END};
    for (int i = 0; i < 3; i++) {
        int y = box.y + box.height - i * (box.height + 1) / 2;
        canvas_fill(canvas, (Box){box.x - TICK_LENGTH - 1, y, TICK_LENGTH, 1}, RULE);
        canvas_text(canvas, box.x - 10, y + 5 * i, &style, TICK_LABELS[i]);
    }
    style.alignment = ALIGN_MIDDLE;
    style.runs_upwards = true;
    canvas_text(canvas, box.x - 39, box.y + box.height / 2, &style, "roughness");
}

static void draw_panel(const Canvas *canvas, const Plate *plate, int index, int top)
{
    Panel panel = plate->panels[index];
    int size = plate->panel_size;
    int column = index % plate->columns;
    int unused = GRID_WIDTH + PANEL_GAP - plate->columns * (size + PANEL_GAP);
    Box box = {GRID_LEFT + unused / 2 + column * (size + PANEL_GAP),
               top + index / plate->columns * row_height(plate) + CAPTION_HEIGHT, size, size};

    canvas_fill(canvas, (Box){box.x - 1, box.y - 1, size + 2, size + 2}, RULE);
    ErrorMap map = {&plate->comparison->sketch, panel.score->errors.planes[panel.channel],
                    &plate->scale};
    map_panel_draw(canvas, box, &map);
    draw_caption(canvas, box, panel);
    if (column == 0) {
        draw_y_axis(canvas, box);
    }
    if (index + plate->columns >= plate->panel_count) {
        draw_x_axis(canvas, box);
    }
}

// As 5e-4 where 0.0005 or printf's 5e-04 would touch the next label.
static void print_step(double step, char label[LABEL_SIZE])
{
    int exponent = 0;
    if (fabs(step) < 1e-3) {
        for (; fabs(step) < 0.9; exponent--) {
            step *= 10;
        }
    }
    snprintf(label, LABEL_SIZE, exponent ? "%ge%d" : "%g", step, exponent);
}

static void draw_legend(const Canvas *canvas, const ErrorScale *scale, int top)
{
    const int band_width = 54;
    Box bar = {(PICTURE_WIDTH - SCALE_BANDS * band_width) / 2, top + 32, SCALE_BANDS * band_width,
               12};
    TextStyle style = {.color = FAINT_INK};
    canvas_text(canvas, bar.x, bar.y - 8, &style, "below the table");
    style.alignment = ALIGN_END;
    canvas_text(canvas, bar.x + bar.width, bar.y - 8, &style, "above the table");

    style.alignment = ALIGN_MIDDLE;
    for (int edge = 0; edge <= SCALE_BANDS; edge++) {
        int x = bar.x + edge * band_width;
        if (edge < SCALE_BANDS) {
            canvas_fill(canvas, (Box){x, bar.y, band_width, bar.height}, BAND_COLORS[edge]);
        }
        canvas_fill(canvas, (Box){x, bar.y + bar.height, 1, TICK_LENGTH}, RULE);
        double value = edge < SCALE_STEPS ? -scale->steps[SCALE_STEPS - 1 - edge]
                                          : scale->steps[edge - SCALE_STEPS];
        char label[LABEL_SIZE];
        print_step(value, label);
        canvas_text(canvas, x, bar.y + bar.height + 19, &style, label);
    }
}

static void draw_plate(const Canvas *canvas, const Plate *plate, int top)
{
    draw_title(canvas, plate->comparison, top);
    for (int i = 0; i < plate->panel_count; i++) {
        draw_panel(canvas, plate, i, top + TITLE_HEIGHT);
    }
    draw_legend(canvas, &plate->scale, top + plate_height(plate) - LEGEND_HEIGHT);
}

bool report_write_maps(const Report *report, Buffer *png, Error *error)
{
    if (report->comparison_count == 0) {
        return FAIL_INPUT(error, "error maps need a table; add one, or write the report as .html");
    }
    Canvas canvas = {.width = PICTURE_WIDTH};
    for (int i = 0; i < report->comparison_count; i++) {
        Plate plate = plan_plate(&report->comparisons[i]);
        canvas.height += plate_height(&plate);
        if (canvas.height > MAX_PICTURE_HEIGHT) {
            return FAIL_INPUT(error,
                              "the error maps would be over %d pixels high; compare fewer tables "
                              "and fits, or write the report as .html",
                              MAX_PICTURE_HEIGHT);
        }
    }
    Arena scratch = {0};
    if (!canvas_allocate(&canvas, &scratch, error)) {
        return false;
    }
    canvas_fill(&canvas, (Box){0, 0, canvas.width, canvas.height}, PAPER);
    for (int i = 0, top = 0; i < report->comparison_count; i++) {
        Plate plate = plan_plate(&report->comparisons[i]);
        draw_plate(&canvas, &plate, top);
        top += plate_height(&plate);
    }
    bool ok = canvas_encode_png(&canvas, png, error);
    arena_free(&scratch);
    return ok;
}
