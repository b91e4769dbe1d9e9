#include <math.h>
#include <splitsum.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "helpers/helpers.h"

Test(api, a_table_has_the_closed_form_in_its_roughest_row)
{
    ss_table *table;
    const char *settings =
        "{\"size\": [3, 2], \"grid\": \"ends\", \"flip_y\": true, \"channels\": [\"e\"]}";
    cr_assert_eq(ss_table_create(settings, &(ss_options){.threads = 3}, &table, NULL), SS_OK);
    cr_assert(table->width == 3 && table->height == 2 && table->channels == 1);
    ASSERT_NEAR(table->values[1], 1 - 0.5 * log(3), 5e-5);
    ASSERT_NEAR(table->max_error, 0, 5e-5);
    ss_table_free(table);
}

static void assert_refused(const char *settings, int threads, ss_status status, const char *words)
{
    ss_table *table = &(ss_table){0};
    ss_error error;
    cr_assert_eq(ss_table_create(settings, &(ss_options){.threads = threads}, &table, &error),
                 status);
    cr_assert(!table && strstr(error.message, words), "%s", error.message);
    ss_table_free(table);
}

Test(api, a_failure_gives_a_status_and_a_message)
{
    assert_refused("{\"sise\": 4}", 0, SS_BAD_INPUT, "did you mean \"size\"");
    assert_refused("{\"outputs\": [\"t.exr\"]}", 0, SS_BAD_INPUT, "use ss_bake");
    assert_refused("{\"max_error\": 1e-12}", 0, SS_CHECK_FAILED, "max_error");
    assert_refused("{}", -1, SS_BAD_INPUT, "threads");
    assert_refused(NULL, 0, SS_BAD_INPUT, "NULL");
}

static void count_warning(void *count, const char *message)
{
    *(int *)count += strstr(message, "t.png") != NULL;
}

Test(api, a_bake_writes_checks_and_warns)
{
    char folder[] = "/tmp/splitsum-test-XXXXXX";
    cr_assert(mkdtemp(folder) && chdir(folder) == 0);
    FILE *config = fopen("c.json", "w");
    fputs("{\"luts\": [{\"name\": \"t\", \"preset\": \"filament\", \"outputs\": [\"t.png\"]}]}",
          config);
    fclose(config);

    int warnings = 0;
    cr_assert_eq(ss_bake("c.json", &(ss_options){.check = 1}, NULL), SS_CHECK_FAILED);
    cr_assert_eq(
        ss_bake("c.json", &(ss_options){.on_warning = count_warning, .context = &warnings}, NULL),
        SS_OK);
    cr_assert_eq(ss_bake("c.json", &(ss_options){.check = 1}, NULL), SS_OK);
    cr_assert_eq(warnings, 1);
    cr_assert(remove("t.png") == 0 && remove("c.json") == 0 && rmdir(folder) == 0);
}
