#include <string.h>

#include "core/fit/csv.h"
#include "helpers/helpers.h"

static bool is_x(const void *context, Cell heading)
{
    (void)context;
    return strcmp(column_name(heading).text, "x") == 0;
}

// The last two columns, interleaved.
static const double *read_text(const char *text, int *rows)
{
    Csv csv;
    if (!csv_open(text, (HeadingTest){.passes = is_x}, &csv, &test_error)) {
        return NULL;
    }
    *rows = csv.row_count;
    Columns columns = {{csv.header.count - 2, csv.header.count - 1}, 2};
    return csv_read(&csv, &columns, &test_arena, &test_error);
}

Test(csv, every_way_of_saving_gives_the_same_numbers)
{
    const char *const files[] = {
        "x,y\n0.5,-2\n1,1234.5\n",
        "0.5,-2\n1,1234.5",
        "x;y\n0,5;-2\n1;1234,5\n",
        "sep=;\nx;y\n0.5;-2\n1;1234.5\n",
        "x\ty\n0,5\t-2\n1\t1.234,5\n",
        "x|y\n.5|-2.\n+1|1'234.5\n",
        "# x y\n 5.0e-01   -2.0E+00\n 1 1.2345e3\n",
        "x y\n0,5 -2\n1 1234,5\n",
        "\"x\",\"y\"\n\"0,5\",\"-2\"\n\"1\",\"1\302\240234,5\"\n",
        "x , y\n 50% , \342\210\2222  \n1, \"1,234.5\"\n",
        "Run 7; \"gloss\" meter,,\nLamp:,D65,\n,,\nx,y,\n\n0.5,-2,\n,,\n1,1234.5,\n,,\n",
        "note,x,y\n\"two\nlines, \"\"quoted\"\"\",0.5,-2\n\"1;2;3;4\",1,1234.5\n",
        "x,y\n# warm, dry\n0.5,-2\n#0.7,9\n1,1234.5\n",
        ",x,y\n0,0.5,-2\n1,1,1234.5\n",
        "n,x,y\n,deg,\n0,0.5,-2\n1,1,1234.5\n",
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        int rows = 0;
        const double *numbers = read_text(files[i], &rows);
        cr_assert(numbers, "%s: %s", files[i], test_error.message);
        cr_assert_eq(rows, 2, "%s", files[i]);
        cr_assert(numbers[0] == 0.5 && numbers[1] == -2 && numbers[2] == 1 && numbers[3] == 1234.5,
                  "%s", files[i]);
    }
}

// Its first byte is negative where char is signed.
Test(csv, a_summary_s_label_may_start_with_a_symbol)
{
    int rows = 0;
    cr_assert(read_text("name,x,y\na,1,2\nb,3,4\nc,5,6\n\316\243 total,9,12\n", &rows));
    cr_assert_eq(rows, 3);
}

Test(csv, malformed_and_ambiguous_files_are_refused_with_the_place)
{
    const char *const cases[][2] = {
        {"", "no row holds two numbers"},
        {"x,y\n", "no row holds two numbers"},
        {"x,y\n0,n/a\n1,2\n", "line 2, column 2 (y): \"n/a\" is not a number"},
        {"x,y\n1,2\n#N/A,3\n", "line 3, column 1 (x)"},
        {"x,y\n0,\n1,2\n", "line 2, column 2 (y): \"\" is empty"},
        {"x,y\n1,2\nTotal,2\n", "line 3"},
        {"x,y\n1,2\n3,nan\n", "is not a number"},
        {"x,y\n1,2\n3,1e999\n", "too large"},
        {"x,y\n0,5,0,25\n", "line 2: 4 cells under 2 headings"},
        {"x;y\n1;1.234\n2;5\n", "line 2, column 2 (y): \"1.234\" may have a decimal mark or"},
        {"x,y\n1,\"1,234\"\n", "thousands separator"},
        {"x;y\n0,5;1\n0.7;2\n", "line 3, column 1 (x): \"0.7\" has another decimal mark"},
        {"x,y\n1,2\n3,\"4\n", "line 3: a quote is never closed"},
        {"1,2,3\n", "no headings"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        int rows;
        ASSERT_FAILS(read_text(cases[i][0], &rows), STATUS_BAD_INPUT, cases[i][1]);
    }
}

Test(csv, headings_become_names)
{
    const char *const cases[][2] = {
        {"View angle (deg)", "View_angle_deg"}, {"# x", "x"}, {"2theta", "_2theta"}, {"%", ""}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ColumnName name = column_name((Cell){cases[i][0], (int)strlen(cases[i][0])});
        cr_assert_str_eq(name.text, cases[i][1]);
    }
}

Test(csv, every_prefix_is_read_as_far_as_it_goes_or_refused)
{
    const char *text = "Title\nx;y\n\"0,5\";\"-2\"\n\"1\";\"1.234,5e0\"\n";
    const double whole[] = {0.5, -2, 1, 1234.5};
    for (size_t length = 0; length <= strlen(text); length++) {
        int rows = 0;
        const double *numbers =
            read_text(arena_copy(&test_arena, text, length, &test_error), &rows);
        cr_assert(numbers || test_error.status == STATUS_BAD_INPUT);
        for (int i = 0; numbers && i < 2 * rows; i++) {
            cr_assert_eq(numbers[i], whole[i]);
        }
    }
}

Test(csv, too_many_columns_are_refused_unless_empty)
{
    Buffer text = {0};
    buffer_print(&text, "x,y\n1,2");
    for (int i = 0; i < MAX_CSV_COLUMNS; i++) {
        buffer_print(&text, ",");
    }
    int rows;
    ASSERT_OK(read_text(buffer_text(&text), &rows));
    buffer_print(&text, "\n3,4");
    for (int i = 0; i < MAX_CSV_COLUMNS; i++) {
        buffer_print(&text, ",5");
    }
    ASSERT_FAILS(read_text(buffer_text(&text), &rows), STATUS_BAD_INPUT, "limit of 1024 columns");
    buffer_free(&text);
}
