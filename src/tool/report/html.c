// The HTML skeleton. It embeds the results as JSON, which the scripts in page/ lay out and draw.
// Without JavaScript, the page shows the terminal's text.
#include "tool/report/page_data.h"

// Made from page/ by embed.py.
extern const unsigned char PAGE_STYLE[], PAGE_SCRIPT[];

static const char HEAD[] =
    "<!DOCTYPE html>\n"
    "<html lang=\"en\">\n"
    "<head>\n"
    "<meta charset=\"utf-8\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
    "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; img-src data:; "
    "style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n"
    "<link rel=\"icon\" href=\"data:,\">\n"
    "<title>splitsum report</title>\n";

static void print_escaped(const char *text, Buffer *html)
{
    for (; *text; text++) {
        if (*text == '<' || *text == '&') {
            buffer_print(html, *text == '<' ? "&lt;" : "&amp;");
        } else {
            buffer_append(html, text, 1);
        }
    }
}

static void print_plain_version(const Report *report, Buffer *html)
{
    Buffer text = {0};
    for (int i = 0; i < report->comparison_count; i++) {
        comparison_write_text(&report->comparisons[i], &text);
        buffer_print(&text, "\n");
    }
    if (report->convergence) {
        convergence_write_text(report->convergence, &text);
        buffer_print(&text, "\n");
    }
    bool is_empty = text.size == 0 && report->fit_count == 0 && report->environment_count == 0;
    buffer_print(&text, is_empty ? "There is nothing to report." : "The pictures need JavaScript.");
    html->failed |= text.failed;
    print_escaped(buffer_text(&text), html);
    buffer_free(&text);
}

bool report_write_html(const Report *report, const Compute *compute, Buffer *html, Error *error)
{
    buffer_printf(html, "%s<style>\n%s</style>\n</head>\n<body>\n", HEAD, (const char *)PAGE_STYLE);
    buffer_print(html, "<header><h1>splitsum <span>" SPLITSUM_VERSION " report</span></h1>"
                       "<nav></nav></header>\n<main><pre>");
    print_plain_version(report, html);
    buffer_print(html, "</pre></main>\n<script type=\"application/json\" id=\"report\">");
    if (!page_write_data(report, compute, html, error)) {
        return false;
    }
    buffer_printf(html, "</script>\n<script type=\"module\">\n%s</script>\n</body>\n</html>\n",
                  (const char *)PAGE_SCRIPT);
    return buffer_check(html, error);
}
