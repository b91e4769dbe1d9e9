// Uses every function, member and constant of release 1.0.0's header. Prints a table's values.
#include <splitsum.h>
#include <stdio.h>
#include <string.h>

_Static_assert(SS_SYSTEM_FAILED == 3, "The statuses are the program's exit statuses.");

static int failures;

static void expect(int holds, int line)
{
    if (!holds) {
        fprintf(stderr, "host.c:%d: not as in release 1.0.0\n", line);
        failures++;
    }
}

static void count_warning(void *context, const char *message)
{
    *(int *)context += strstr(message, "noisy") != NULL;
}

static void bake(void)
{
    int warnings = 0;
    ss_error error;
    ss_options options = {.threads = 1,
                          .output_dir = "hosted",
                          .check = 1,
                          .on_warning = count_warning,
                          .context = &warnings,
                          .reserved = {NULL}};
    expect(ss_bake("inputs/tables.json", &options, &error) == SS_CHECK_FAILED, __LINE__);
    expect(warnings > 0, __LINE__); // Each missing output is named.
    options.check = 0;
    expect(ss_bake("inputs/tables.json", &options, &error) == SS_OK, __LINE__);
    expect(ss_bake("inputs/absent.json", NULL, NULL) == SS_BAD_INPUT, __LINE__);
}

static void refuse(void)
{
    struct {
        ss_error error;
        char after[8];
    } guarded = {.after = "intact"};
    ss_table *table = &(ss_table){0};
    ss_status status = ss_table_create("{\"preset\": \"absent\"}", NULL, &table, &guarded.error);
    expect(status == SS_BAD_INPUT && !table, __LINE__);
    expect(strstr(guarded.error.message, "absent") != NULL, __LINE__);
    expect(strcmp(guarded.after, "intact") == 0, __LINE__);
    ss_table_free(NULL);
}

int main(void)
{
    expect(strchr(ss_version(), '.') != NULL, __LINE__);
    bake();
    refuse();

    ss_table *table = NULL;
    ss_status status = ss_table_create("{\"size\": [5, 3]}", NULL, &table, NULL);
    expect(status == SS_OK && table->width == 5 && table->height == 3, __LINE__);
    ss_table_free(table);

    if (ss_table_create("{\"preset\": \"filament\", \"size\": 8}", NULL, &table, NULL) != SS_OK) {
        return 1;
    }
    expect(table->width == 8 && table->height == 8 && table->channels == 3, __LINE__);
    expect(table->max_error > 0 && table->max_error < 1e-3, __LINE__);
    for (int i = 0; i < table->width * table->height * table->channels; i++) {
        printf("%.9g\n", (double)table->values[i]);
    }
    ss_table_free(table);
    return failures;
}
