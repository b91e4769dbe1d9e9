// Cancels each kind of call at points throughout its work. Under AddressSanitizer this also shows
// that nothing leaks, and that nothing relies on the results that were left out.
#include <pthread.h>
#include <splitsum.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "helpers/helpers.h"

typedef struct {
    long calls, cancel_at;
    pthread_t thread;
    const char *wanted; // An activity that must be heard of.
    bool has_heard;
} Host;

static int on_progress(void *context, const char *activity, double fraction)
{
    Host *host = context;
    if (!pthread_equal(host->thread, pthread_self()) || !(fraction >= 0 && fraction <= 1)) {
        abort();
    }
    host->has_heard |= strcmp(activity, host->wanted) == 0;
    return ++host->calls == host->cancel_at;
}

static void no_warning(void *context, const char *message)
{
    const Host *host = context;
    cr_assert(host->calls != host->cancel_at, "%s", message);
}

typedef ss_status Call(const ss_options *options, const char *json);

// Densely at first, where the steps are short, and then at twelfths of the whole.
static void sweep(Call *call, const char *json, const char *activity)
{
    Host host = {.cancel_at = -1, .thread = pthread_self(), .wanted = activity};
    ss_options options = {1, .on_warning = no_warning, .context = &host,
                          .on_progress = on_progress};
    cr_assert_eq(call(&options, json), SS_OK, "%s", json);
    cr_assert(host.has_heard, "%s", activity);
    long total = host.calls;
    for (long at = 1; at < 2 * total; at += at < total / 12 ? at : total / 12 + 1) {
        host.calls = 0;
        host.cancel_at = at < total ? at : total;
        cr_assert_eq(call(&options, json), SS_CANCELLED, "%s at %ld", json, at);
        cr_assert_eq(host.calls, host.cancel_at);
        if (at >= total) {
            break;
        }
    }
    host.calls = 0;
    host.cancel_at = 3;
    options.threads = 4;
    ss_status status = call(&options, json);
    cr_assert_eq(status, host.calls < 3 ? SS_OK : SS_CANCELLED);
}

static ss_status create_table(const ss_options *options, const char *json)
{
    ss_table *table;
    ss_status status = ss_table_create(json, options, &table, NULL);
    cr_assert_eq(!table, status != SS_OK);
    ss_table_free(table);
    return status;
}

Test(cancel, a_table)
{
    sweep(create_table, "{\"size\": 64, \"max_error\": 0.01}", "integrating");
    sweep(create_table, "{\"size\": 4, \"texel_values\": \"fitted\"}", "integrating");
    sweep(create_table, "{\"size\": 2, \"channels\": [\"reflected\"], \"ior\": [1.2, 2]}",
          "integrating");
}

static ss_status create_environment(const ss_options *options, const char *json)
{
    static float pixels[16 * 32 * 3] = {[700] = 100, [701] = -1};
    ss_environment_settings settings = {{32, 16, 3, pixels}, .size = 8, .json = json};
    ss_environment *environment;
    ss_status status = ss_environment_create(&settings, options, &environment, NULL);
    cr_assert_eq(!environment, status != SS_OK);
    ss_environment_free(environment);
    return status;
}

Test(cancel, an_environment)
{
    sweep(create_environment, "{\"irradiance\": {\"size\": 4}}", "prefiltering");
}

static ss_status create_fit(const ss_options *options, const char *json)
{
    ss_fit *fit;
    ss_status status = ss_fit_create(&(ss_fit_settings){.json = json}, options, &fit, NULL);
    cr_assert_eq(!fit, status != SS_OK);
    ss_fit_free(fit);
    return status;
}

#define SINE "\"target\": {\"expression\": \"sin(x)\", \"domain\": {\"x\": [0, 1]}}, \"points\": 32"

Test(cancel, a_fit)
{
    sweep(create_fit,
          "{" SINE
          ", \"objective\": \"minimax\", \"model\": {\"parameters\": {\"a\": 1, \"b\": 1}, "
          "\"outputs\": {\"y\": \"a * x / (1 + b * x)\"}}}",
          "fitting");
    sweep(create_fit, "{" SINE ", \"model\": \"auto\", \"max_cost\": 2, \"effort\": 0.01}",
          "searching for a formula");
}

static ss_status bake(const ss_options *options, const char *json)
{
    char folder[] = "/tmp/splitsum-test-XXXXXX";
    cr_assert(mkdtemp(folder) && chdir(folder) == 0);
    FILE *config = fopen("c.json", "w");
    fputs(json, config);
    fclose(config);
    ss_status status = ss_bake("c.json", options, NULL);
    cr_assert(status != SS_OK || (remove("t.png") == 0 && remove("r.html") == 0));
    cr_assert(remove("c.json") == 0 && rmdir(folder) == 0, "something else was written");
    return status;
}

Test(cancel, a_bake_writes_nothing)
{
    sweep(bake,
          "{\"luts\": [{\"name\": \"t\", \"size\": 8, \"outputs\": \"t.png\"}], \"report\": "
          "\"r.html\","
          "\"fits\": [{\"name\": \"f\", \"target\": \"t\", \"model\": \"dfg_fast\", \"refit\": "
          "false}]}",
          "comparing");
}
