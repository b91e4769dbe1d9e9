#include "api/splitsum_call.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/os/locale.h"

_Static_assert(sizeof(void *) == sizeof((ss_options){0}.on_progress),
               "on_progress takes the place of a reserved pointer of release 1.0.0");

typedef struct {
    ss_options options;
    const char *activity;
    double fraction;
    bool is_cancelled;
} Listener;

static void remember_progress(void *context, const char *activity, double fraction)
{
    Listener *listener = context;
    listener->activity = activity;
    listener->fraction = fraction;
}

// The host hears of progress here, so that it can also cancel work that reports none.
static bool ask_host(void *context)
{
    Listener *listener = context;
    const ss_options *options = &listener->options;
    listener->is_cancelled =
        listener->is_cancelled ||
        options->on_progress(options->context, listener->activity, listener->fraction) != 0;
    return listener->is_cancelled;
}

static bool apply_options(const Request *request, Listener *listener, Bake *bake, Error *error)
{
    const ss_options *options = &listener->options;
    if (options->threads < 0 || options->threads > MAX_THREADS) {
        return FAIL_INPUT(error, "threads is %d; set it to 1 to %d, or to 0 for all cores",
                          options->threads, MAX_THREADS);
    }
    Compute compute = compute_default();
    compute.threads = options->threads ? options->threads : compute.threads;
    if (options->on_progress) {
        compute.on_progress = remember_progress;
        compute.is_cancelled = ask_host;
        compute.progress_context = listener;
    }
    bool has_files = request->result_size == 0;
    bake->options = (BakeOptions){compute, has_files ? options->output_dir : "",
                                  .only_check = has_files && options->check};
    if (!has_files && (options->output_dir || options->check)) {
        notes_add(&bake->notes, "the options output_dir and check have no effect on a result in "
                                "memory; keep them for ss_bake");
    }
    if (options->reserved[0] || options->reserved[1] || options->reserved[2]) {
        notes_add(&bake->notes, "a reserved option is set, which this release does not know; leave "
                                "it zero, or use a newer splitsum");
    }
    return true;
}

static bool work_in_plain_locale(const Request *request, Bake *bake, Error *error)
{
    LocaleScope locale;
    if (!locale_enter_plain(&locale)) {
        return fail_out_of_memory(error);
    }
    bool ok = request->work(bake, request->argument, bake + 1, error);
    locale_leave(&locale);
    if (bake->fit_log.size > 0) {
        notes_add(&bake->notes, "\"log\" has no effect, since the library prints nothing; run the "
                                "fit with the program to see its log");
    }
    return ok && (request->result_size == 0 || buffer_check(&bake->notes.texts, error));
}

static void send_warnings(const Notes *notes, const ss_options *options)
{
    for (const char *note = NULL; options->on_warning && (note = notes_next(notes, note));) {
        options->on_warning(options->context, note);
    }
}

// A result lies right after the bake that owns its memory.
void *call_run(Request request, const ss_options *options, ss_status *status, ss_error *error)
{
    Listener listener = {options ? *options : (ss_options){0}, .activity = "starting"};
    Error failure = {0};
    Bake *bake = calloc(1, sizeof *bake + request.result_size);
    bool ok = (bake || fail_out_of_memory(&failure)) &&
              (request.argument || FAIL_INPUT(&failure, "the first argument is NULL; pass one")) &&
              (!request.has_no_receiver ||
               FAIL_INPUT(&failure, "the third argument is NULL; pass the address of a pointer")) &&
              apply_options(&request, &listener, bake, &failure) &&
              work_in_plain_locale(&request, bake, &failure);

    // Whatever cancelled work had to say rests on incomplete results.
    *status = listener.is_cancelled ? SS_CANCELLED : ok ? SS_OK : (ss_status)failure.status;
    if (bake && !listener.is_cancelled) {
        send_warnings(&bake->notes, &listener.options);
    }
    if (error) {
        snprintf(error->message, sizeof error->message, "%s",
                 listener.is_cancelled ? "cancelled by on_progress"
                 : ok                  ? ""
                                       : failure.message);
    }
    if (*status == SS_OK && request.result_size > 0) {
        return bake + 1;
    }
    call_free_result(bake ? bake + 1 : NULL);
    return NULL;
}

void call_free_result(void *result)
{
    if (result) {
        Bake *bake = (Bake *)result - 1;
        bake_free(bake);
        free(bake);
    }
}

Setting *settings_parse(const char *json, Bake *bake, Error *error)
{
    if (!json) { // Without a place, which errors would name.
        return setting_add(NULL, (Setting){.kind = SETTING_OBJECT}, &bake->arena, error);
    }
    size_t size = strnlen(json, MAX_CONFIG_BYTES + 1);
    if (size > MAX_CONFIG_BYTES) {
        error_set(error, STATUS_BAD_INPUT, "the settings are longer than %d bytes; shorten them",
                  MAX_CONFIG_BYTES);
        return NULL;
    }
    const char *text = text_decode((Bytes){(const uint8_t *)json, size}, &bake->arena, error);
    Setting *root = text ? setting_parse(text, &bake->arena, error) : NULL;
    if (root && root->kind != SETTING_OBJECT) {
        error_set(error, STATUS_BAD_INPUT, "the settings are no JSON object; write {\"key\": ...}");
        return NULL;
    }
    return root;
}

static bool add_member(Setting *root, Setting member, Bake *bake, Error *error)
{
    const Setting *twin = setting_get(root, member.key);
    if (twin) {
        return FAIL_AT(twin, error, "the struct's member sets it too; keep one of them");
    }
    member.flag = member.key;
    return setting_add(root, member, &bake->arena, error) != NULL;
}

bool settings_add_text(Setting *root, const char *key, const char *text, Bake *bake, Error *error)
{
    return !text || add_member(root, (Setting){SETTING_STRING, key, .text = text}, bake, error);
}

bool settings_add_number(Setting *root, const char *key, double number, Bake *bake, Error *error)
{
    return number == 0 ||
           add_member(root, (Setting){SETTING_NUMBER, key, .number = number}, bake, error);
}

bool settings_refuse_files(bool names_files, Error *error)
{
    return !names_files ||
           FAIL_INPUT(error, "a result in memory has no outputs; use ss_bake for files");
}
