#include <math.h>
#include <string.h>

#include "formats/image/decode.h"
#include "tool/compare/fixtures.h"
#include "tool/report/draw_text.h"
#include "tool/report/error_scale.h"
#include "tool/report/glyphs.h"
#include "tool/report/map_panel.h"
#include "tool/report/packing.h"
#include "tool/report/report.h"

static const Color WHITE = {255, 255, 255};

static Canvas blank_canvas(int width, int height)
{
    Canvas canvas = {.width = width, .height = height};
    ASSERT_OK(canvas_allocate(&canvas, &test_arena, &test_error));
    return canvas;
}

// The box around everything that is not black.
static Box drawn_bounds(const Canvas *canvas)
{
    int left = canvas->width;
    int top = canvas->height;
    int right = 0;
    int bottom = 0;
    for (int i = 0; i < canvas->width * canvas->height; i++) {
        if (canvas->pixels[i].red > 0) {
            left = min_int(left, i % canvas->width);
            right = max_int(right, i % canvas->width + 1);
            top = min_int(top, i / canvas->width);
            bottom = i / canvas->width + 1;
        }
    }
    return (Box){left, top, right - left, bottom - top};
}

Test(report, base64_gives_the_vectors_of_rfc_4648)
{
    const char *expected[] = {"", "Zg==", "Zm8=", "Zm9v", "Zm9vYg==", "Zm9vYmE=", "Zm9vYmFy"};
    for (size_t size = 0; size < COUNT_OF(expected); size++) {
        Buffer text = {0};
        base64_print((Bytes){(const uint8_t *)"foobar", size}, &text);
        cr_assert_str_eq(buffer_text(&text), expected[size]);
        buffer_free(&text);
    }
}

Test(report, every_printable_character_has_a_glyph_of_its_own_that_keeps_to_its_width)
{
    for (int c = '!'; c <= '~'; c++) {
        for (int other = c + 1; other <= 0x7f; other++) {
            cr_assert_str_neq(glyph_for(c)->path, glyph_for(other)->path, "%c and %c", c, other);
        }
        for (TextSize size = TEXT_BODY; size <= TEXT_HEADING; size++) {
            Canvas canvas = blank_canvas(40, 40);
            canvas_text(&canvas, 10, 25, &(TextStyle){size, .color = WHITE}, (char[]){(char)c, 0});
            Box box = drawn_bounds(&canvas);
            cr_assert(box.width > 0 && box.x >= 9, "%c", c);
            cr_assert_leq(box.x + box.width, 10 + glyph_for(c)->width * 1.15 + 3, "%c", c);
        }
    }
}

Test(report, text_is_aligned_cut_and_clipped)
{
    Canvas canvas = blank_canvas(200, 40);
    TextStyle style = {.color = WHITE, .alignment = ALIGN_END, .max_length = 100};
    canvas_text(&canvas, 150, 20, &style, "Much too long for a hundred pixels \xe2\x98\x83");
    Box box = drawn_bounds(&canvas);
    cr_assert(box.x >= 50 && box.x <= 54 && box.x + box.width <= 152 && box.width > 85);

    canvas = blank_canvas(4, 4);
    canvas_text(&canvas, -2, 6, &(TextStyle){.color = WHITE}, "MMM");
    cr_assert_gt(drawn_bounds(&canvas).width, 0);
}

// What stays when hue is lost: lightness must fall from the middle outwards, and each sign must
// keep to its own end of the blue-yellow axis, which red-green colour blindness spares.
Test(report, the_colours_do_not_rely_on_red_against_green)
{
    const int middle = SCALE_BANDS / 2;
    for (int band = 0; band < SCALE_BANDS; band++) {
        if (band != middle) {
            Color outer = BAND_COLORS[band];
            Color inner = BAND_COLORS[band < middle ? band + 1 : band - 1];
            cr_assert_gt(0.3 * (inner.red - outer.red) + 0.6 * (inner.green - outer.green), 6);
            int yellowness = (outer.red + outer.green) / 2 - outer.blue;
            cr_assert_gt(band < middle ? -yellowness : yellowness, 20);
        }
    }
}

static const Comparison *tilted_comparison(const char *name)
{
    // The error in a is 0.3 (n_dot_v - roughness).
    Candidate fit =
        fit_candidate(name, split_sum_fit("0.8 * k * n_dot_v - 0.3 * roughness", "roughness / 4"));
    Layout layout = layout_of(20, 30);
    layout.convention.flip_y = true;
    return compare_with(plane_table(layout), &fit, 1);
}

Test(report, a_map_shows_each_error_in_its_place_and_band)
{
    const ScoreSet *set = &tilted_comparison("fit")->against_table;
    Score score = set->scores[0];
    score.sampled = &score;
    ErrorScale scale = error_scale_for(&(ScoreSet){.count = 1, .scores = &score});
    ASSERT_NEAR(scale.steps[0], 0.002, 0);
    ASSERT_NEAR(scale.steps[SCALE_STEPS - 1], 0.5, 0);
    cr_assert_eq(error_scale_band(&scale, -0.001), SCALE_BANDS / 2);

    Canvas canvas = blank_canvas(100, 100);
    ErrorMap map = {&set->preview, score.errors.planes[CHANNEL_A], &scale};
    map_panel_draw(&canvas, (Box){0, 0, 100, 100}, &map);
    cr_assert_arr_eq(&canvas.pixels[0], &BAND_COLORS[0], sizeof(Color));
    cr_assert_arr_eq(&canvas.pixels[9999], &BAND_COLORS[SCALE_BANDS - 1], sizeof(Color));
    cr_assert_arr_eq(&canvas.pixels[6060], &BAND_COLORS[SCALE_BANDS - 3], sizeof(Color)); // 0.06
}

Test(report, the_maps_are_a_png_that_grows_with_the_comparisons)
{
    Comparison comparisons[] = {*tilted_comparison("first"), *tilted_comparison("second")};
    ImageInfo infos[2];
    for (int i = 0; i < 2; i++) {
        Buffer png = {0};
        Report report = {.comparisons = comparisons, .comparison_count = i + 1};
        ASSERT_OK(report_write_maps(&report, &png, &test_error));
        ASSERT_OK(image_probe(buffer_bytes(&png), &infos[i], &test_error));
        buffer_free(&png);
    }
    cr_assert_eq(infos[0].width, 900);
    cr_assert_eq(infos[1].height, 2 * infos[0].height);
    ASSERT_FAILS(report_write_maps(&(Report){0}, &(Buffer){0}, &test_error), STATUS_BAD_INPUT,
                 "need a table");
}

static int occurrences(const char *text, const char *words)
{
    int count = 0;
    for (; (text = strstr(text, words)); text++) {
        count++;
    }
    return count;
}

Test(report, a_name_cannot_open_or_close_an_element)
{
    Report report = {.comparisons = tilted_comparison("</script><!--<u>"), .comparison_count = 1};
    Compute compute = compute_default();
    Buffer html = {0};
    ASSERT_OK(report_write_html(&report, &compute, &html, &test_error));
    cr_assert_eq(occurrences(html.data, "</script>"), 2);
    cr_assert_eq(occurrences(html.data, "<u>") + occurrences(html.data, "<!--"), 0);
    cr_assert_gt(occurrences(html.data, "&lt;/script>"), 0);
    buffer_free(&html);
}
