// The error maps as one picture: for each set of scores a title, a grid of panels and a legend.
#include <math.h>
#include <stdio.h>

#include "tool/report/draw_text.h"
#include "tool/report/map_panel.h"
#include "tool/report/report.h"

// In pixels.
enum {
    PICTURE_WIDTH = 900,
    MAX_PICTURE_HEIGHT = 32768,
    MARGIN = 20,
    GRID_LEFT = 62,
    GRID_WIDTH = PICTURE_WIDTH - GRID_LEFT - MARGIN,
    PANEL_GAP = 18,
    TITLE_HEIGHT = 54,
    CAPTION_HEIGHT = 76,
    TICKS_HEIGHT = 20,
    AXIS_LABEL_HEIGHT = 20,
    LEGEND_HEIGHT = 84,
    TICK_LENGTH = 4,
};

enum {
    MAX_GRID_COLUMNS = 5,
    LABEL_SIZE = 256,
};

static const Color BACKGROUND = {255, 255, 255};
static const Color TEXT_COLOR = {26, 30, 40};
static const Color FAINT_TEXT_COLOR = {84, 91, 106};
static const Color LINE_COLOR = {176, 181, 191};

typedef struct {
    const Score *score;
    ChannelId channel;
} Panel;

typedef struct {
    const Comparison *comparison;
    const ScoreSet *set;
    ErrorScale scale;
    int panel_count, columns, rows, panel_size;
    Panel panels[(MAX_CANDIDATES + 1) * MAX_CHANNELS];
} Figure;

// Candidates run across and channels down, in blocks of MAX_GRID_COLUMNS candidates.
static void list_panels(Figure *figure, int count)
{
    const Score *scores = figure->set->scores;
    for (int first = 0; first < count; first += MAX_GRID_COLUMNS) {
        for (ChannelId id = 0; id < CHANNEL_COUNT; id++) {
            for (int i = first; i < min_int(first + MAX_GRID_COLUMNS, count); i++) {
                if (channel_set_has(scores[i].channels, id)) {
                    figure->panels[figure->panel_count++] = (Panel){&scores[i], id};
                }
            }
        }
    }
}

// Each comparison has two figures: the sampled errors, and the differences at the table's texels.
// The second is left empty if there are fits, or if the texels are fitted.
static Figure plan_figure(const Report *report, int index)
{
    const Comparison *comparison = &report->comparisons[index / 2];
    const ScoreSet *set = index % 2 ? &comparison->against_table : &comparison->sampled;
    Figure figure = {.comparison = comparison, .set = set, .scale = error_scale_for(set)};
    bool is_shown = index % 2 == 0 || !comparison->has_fitted_texels;
    for (int i = 0; i < set->count; i++) {
        is_shown &= score_has_maps(&set->scores[i]);
    }
    int count = is_shown ? set->count : 0;
    list_panels(&figure, count);
    figure.columns = clamp_int(count < 3 ? figure.panel_count : count, 1, MAX_GRID_COLUMNS);
    figure.rows = divide_rounding_up(figure.panel_count, figure.columns);
    figure.panel_size =
        min_int((GRID_WIDTH + PANEL_GAP) / figure.columns - PANEL_GAP, MAX_PANEL_SIZE);
    return figure;
}

static int row_height(const Figure *figure)
{
    return CAPTION_HEIGHT + figure->panel_size;
}

static int figure_height(const Figure *figure)
{
    if (figure->panel_count == 0) {
        return 0;
    }
    return TITLE_HEIGHT + figure->rows * row_height(figure) + TICKS_HEIGHT + AXIS_LABEL_HEIGHT +
           LEGEND_HEIGHT;
}

static bool is_sampled(const Figure *figure)
{
    return figure->set == &figure->comparison->sampled;
}

// What a reader must know to understand the figure's numbers.
static const char *explanation(const Figure *figure)
{
    const Comparison *comparison = figure->comparison;
    if (comparison->is_of_lobes) {
        return "0 is the same lobe, and 2 is no overlap.";
    }
    if (is_sampled(figure) && comparison_table(comparison)->is_unfiltered) {
        return "Every point falls on a texel, so the error between texels is missing.";
    }
    if (channel_set_has(comparison->channels, CHANNEL_SHEEN)) {
        return "Where sheen exceeds 1, its error is relative.";
    }
    return channel_set_has(comparison->channels, CHANNEL_A)
               ? "A shader computes F0 a + F90 b; cost counts scalar operations."
               : "";
}

static void draw_title(const Canvas *canvas, const Figure *figure, int top)
{
    const Comparison *comparison = figure->comparison;
    const Layout *layout = &comparison->layout;
    const char *brdf = convention_is_of_specular(&layout->convention)
                           ? convention_brdf_name(&layout->convention)
                           : "for any visibility term";
    char label[LABEL_SIZE];
    TextStyle style = {
        .size = TEXT_HEADING, .color = TEXT_COLOR, .max_length = PICTURE_WIDTH - 2 * MARGIN};
    snprintf(label, sizeof label, "%s the table %.150s",
             comparison->is_of_lobes ? "What a shader sees: L1 distance from the BRDF's lobe, for"
             : is_sampled(figure)    ? "What a shader sees: error against the true integral, for"
                                     : "At the texels: difference from",
             comparison->name);
    canvas_text(canvas, MARGIN, top + 30, &style, label);

    style.size = TEXT_BODY;
    style.color = FAINT_TEXT_COLOR;
    if (layout->depth > 1) {
        snprintf(label, sizeof label,
                 "%d x %d x %d, %s. The map is of the slice at ior %.4g; the figures cover all "
                 "that were measured.",
                 layout->width, layout->height, layout->depth, brdf, figure->set->preview.ior);
    } else {
        snprintf(label, sizeof label, "%d x %d, %s. %s", layout->width, layout->height, brdf,
                 explanation(figure));
    }
    canvas_text(canvas, MARGIN, top + 50, &style, label);
}

// Prints a small error as 5e-4, because 0.0005 or printf's 5e-04 would touch the next label.
static void print_error(double error, char label[LABEL_SIZE])
{
    int exponent = 0;
    if (error != 0 && fabs(error) < 1e-3) {
        for (; fabs(error) < 0.995; exponent--) {
            error *= 10;
        }
    }
    snprintf(label, LABEL_SIZE, exponent ? "%.2ge%d" : "%.2g", error, exponent);
}

static void draw_caption(const Canvas *canvas, Box box, Panel panel)
{
    const Candidate *candidate = &panel.score->candidate;
    bool is_fit = candidate->kind == CANDIDATE_FIT;
    char label[LABEL_SIZE];
    TextStyle style = {.size = TEXT_HEADING, .color = TEXT_COLOR, .max_length = box.width};
    canvas_text(canvas, box.x, box.y - 46, &style, candidate->name);

    style = (TextStyle){.color = FAINT_TEXT_COLOR, .max_length = box.width + PANEL_GAP - 4};
    const LobeDistances *lobes = &panel.score->lobes;
    if (lobes->at_texels.count > 0) {
        snprintf(label, sizeof label, "mean %.3f at the texels", lobes->at_texels.mean);
        canvas_text(canvas, box.x, box.y - 27, &style, label);
        snprintf(label, sizeof label, "mean %.3f between them", lobes->between.mean);
        canvas_text(canvas, box.x, box.y - 9, &style, label);
        return;
    }
    Deviation deviation = panel.score->by_channel[panel.channel];
    char number[LABEL_SIZE];
    print_error(deviation.rms, number);
    snprintf(label, sizeof label, isnan(deviation.rms) ? "%s: not compared" : "%s: rms %.12s",
             channel_get(panel.channel)->entry.name, number);
    canvas_text(canvas, box.x, box.y - 27, &style, label);

    print_error(deviation.max, number);
    snprintf(label, sizeof label, is_fit ? "max %.12s; cost %d" : "max %.12s", number,
             is_fit ? candidate->fit->cost : 0);
    canvas_text(canvas, box.x, box.y - 9, &style, isnan(deviation.max) ? "" : label);
}

static const char *const TICK_LABELS[] = {"0", "0.5", "1"};

static void draw_x_axis(const Canvas *canvas, Box box)
{
    int bottom = box.y + box.height;
    TextStyle style = {.color = FAINT_TEXT_COLOR};
    for (int i = 0; i < 3; i++) {
        int x = box.x - 1 + i * (box.width + 1) / 2;
        style.alignment = (Alignment)i;
        canvas_fill(canvas, (Box){x, bottom, 1, TICK_LENGTH + 1}, LINE_COLOR);
        canvas_text(canvas, x, bottom + TICKS_HEIGHT, &style, TICK_LABELS[i]);
    }
    style.alignment = ALIGN_MIDDLE;
    canvas_text(canvas, box.x + box.width / 2, bottom + TICKS_HEIGHT + AXIS_LABEL_HEIGHT - 3,
                &style, "n_dot_v");
}

static void draw_y_axis(const Canvas *canvas, Box box)
{
    TextStyle style = {.color = FAINT_TEXT_COLOR, .alignment = ALIGN_END};
    for (int i = 0; i < 3; i++) {
        int y = box.y + box.height - i * (box.height + 1) / 2;
        canvas_fill(canvas, (Box){box.x - TICK_LENGTH - 1, y, TICK_LENGTH, 1}, LINE_COLOR);
        canvas_text(canvas, box.x - 10, y + 5 * i, &style, TICK_LABELS[i]);
    }
    style.alignment = ALIGN_MIDDLE;
    style.runs_upwards = true;
    canvas_text(canvas, box.x - 39, box.y + box.height / 2, &style, "roughness");
}

static void draw_panel(const Canvas *canvas, const Figure *figure, int index, int top)
{
    Panel panel = figure->panels[index];
    int size = figure->panel_size;
    int column = index % figure->columns;
    int unused = GRID_WIDTH + PANEL_GAP - figure->columns * (size + PANEL_GAP);
    Box box = {GRID_LEFT + unused / 2 + column * (size + PANEL_GAP),
               top + index / figure->columns * row_height(figure) + CAPTION_HEIGHT, size, size};

    canvas_fill(canvas, (Box){box.x - 1, box.y - 1, size + 2, size + 2}, LINE_COLOR);
    ErrorMap map = {&figure->set->preview, panel.score->errors.planes[panel.channel],
                    &figure->scale};
    map_panel_draw(canvas, box, &map);
    draw_caption(canvas, box, panel);
    if (column == 0) {
        draw_y_axis(canvas, box);
    }
    if (index + figure->columns >= figure->panel_count) {
        draw_x_axis(canvas, box);
    }
}

static void draw_legend(const Canvas *canvas, const Figure *figure, int top)
{
    const ErrorScale *scale = &figure->scale;
    const int band_width = 54;
    Box bar = {(PICTURE_WIDTH - SCALE_BANDS * band_width) / 2, top + 32, SCALE_BANDS * band_width,
               12};
    TextStyle style = {.color = FAINT_TEXT_COLOR};
    bool is_signed = !figure->comparison->is_of_lobes;
    canvas_text(canvas, bar.x, bar.y - 8, &style,
                !is_signed           ? ""
                : is_sampled(figure) ? "too low"
                                     : "below the table");
    style.alignment = ALIGN_END;
    canvas_text(canvas, bar.x + bar.width, bar.y - 8, &style,
                !is_signed           ? "farther"
                : is_sampled(figure) ? "too high"
                                     : "above the table");

    style.alignment = ALIGN_MIDDLE;
    for (int edge = is_signed ? 0 : SCALE_BANDS / 2; edge <= SCALE_BANDS; edge++) {
        int x = bar.x + edge * band_width;
        if (edge < SCALE_BANDS) {
            canvas_fill(canvas, (Box){x, bar.y, band_width, bar.height}, BAND_COLORS[edge]);
        }
        canvas_fill(canvas, (Box){x, bar.y + bar.height, 1, TICK_LENGTH}, LINE_COLOR);
        double value = edge < SCALE_STEPS ? -scale->steps[SCALE_STEPS - 1 - edge]
                                          : scale->steps[edge - SCALE_STEPS];
        char label[LABEL_SIZE];
        print_error(is_signed ? value : fmax(value, 0), label);
        canvas_text(canvas, x, bar.y + bar.height + 19, &style, label);
    }
}

static void draw_figure(const Canvas *canvas, const Figure *figure, int top)
{
    if (figure->panel_count == 0) {
        return;
    }
    draw_title(canvas, figure, top);
    for (int i = 0; i < figure->panel_count; i++) {
        draw_panel(canvas, figure, i, top + TITLE_HEIGHT);
    }
    draw_legend(canvas, figure, top + figure_height(figure) - LEGEND_HEIGHT);
}

bool report_write_maps(const Report *report, Buffer *png, Error *error)
{
    if (report->comparison_count == 0) {
        return FAIL_INPUT(error, "error maps need a table; add one, or write the report as .html");
    }
    Canvas canvas = {.width = PICTURE_WIDTH};
    for (int i = 0; i < 2 * report->comparison_count; i++) {
        Figure figure = plan_figure(report, i);
        canvas.height += figure_height(&figure);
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
    canvas_fill(&canvas, (Box){0, 0, canvas.width, canvas.height}, BACKGROUND);
    for (int i = 0, top = 0; i < 2 * report->comparison_count; i++) {
        Figure figure = plan_figure(report, i);
        draw_figure(&canvas, &figure, top);
        top += figure_height(&figure);
    }
    bool ok = canvas_encode_png(&canvas, png, error);
    arena_free(&scratch);
    return ok;
}
