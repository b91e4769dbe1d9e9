// The only file that writes to stdout, or ends the process.
#include <errno.h>
#include <string.h>

#include "support/os/process.h"
#include "tool/cli/commands.h"
#include "tool/cli/progress.h"
#include "tool/cli/summary.h"
#include "tool/config/values.h"

static bool read_common_flags(const Arguments *arguments, BakeOptions *options, Error *error)
{
    *options = (BakeOptions){
        .compute = compute_default(),
        .depfile = flag_value(arguments, "--depfile"),
        .only_check = flag_value(arguments, "--check") != NULL,
        .for_json = flag_value(arguments, "--json") != NULL,
    };
    Setting threads;
    const char *isa = flag_value(arguments, "--isa");
    return read_int(flag_setting(arguments, "--threads", &threads), (Range){1, MAX_THREADS},
                    &options->compute.threads, error) &&
           (!isa || isa_choose(isa, &options->compute.isa, error) || FAIL_WITHIN(error, "--isa"));
}

static bool run_command(Run *run, Error *error)
{
    const Command *command = run->arguments.command;
    if (!command) {
        return FAIL_INPUT(
            error, "no command is named; try splitsum lut -o dfg.exr, or see splitsum --help");
    }
    if (run->arguments.operands.count < command->min_operands) {
        return FAIL_INPUT(error, "no file is named; write splitsum %s %s", command->entry.name,
                          command->usage);
    }
    if (!read_common_flags(&run->arguments, &run->bake.options, error)) {
        return false;
    }
    ProgressBar bar = {0};
    if (!flag_value(&run->arguments, "--quiet")) {
        progress_attach(&bar, &run->bake.options.compute);
    }
    bool ok = command->run(run, error);
    progress_clear(&bar);
    return ok;
}

// Adds the list of outputs and, in JSON, the warnings and the error if there is one.
static void finish_result(Run *run, const Error *error)
{
    if (!run->json) {
        if (run->bake.is_complete) {
            summary_write_files_text(&run->bake, &run->out);
        }
        return;
    }
    if (run->bake.is_complete) {
        summary_write_files_json(&run->bake, run->json);
    }
    const Notes *notes = &run->bake.notes;
    json_begin_array(run->json, "warnings");
    for (const char *note = notes_next(notes, NULL); note; note = notes_next(notes, note)) {
        json_string(run->json, NULL, note);
    }
    json_end_array(run->json);
    if (error->status != STATUS_OK) {
        json_string(run->json, "error", error->message);
    }
    json_end_object(run->json);
}

// Only the first call prints.
static bool print_result(void *context, Error *error)
{
    Run *run = context;
    if (run->is_silent || !buffer_check(&run->out, error)) {
        return run->is_silent;
    }
    run->is_silent = true;
    return stream_print(stdout, buffer_text(&run->out)) ||
           FAIL_SYSTEM(error, "cannot print the result (%s); check where stdout leads",
                       strerror(errno));
}

static void begin_result(Run *run)
{
    buffer_free(&run->out);
    if (run->json) {
        *run->json = (JsonWriter){.out = &run->out};
        json_begin_object(run->json, NULL);
    }
}

static void run_and_write(Run *run, Error *error)
{
    Bake *bake = &run->bake;
    begin_result(run);
    if (error->status == STATUS_OK && run_command(run, error)) {
        error->status = STATUS_OK; // Clears the status of a failure that was handled.
    }
    if (bake->is_complete && bake->options.only_check) {
        file_set_check(&bake->files, &bake->notes, error);
    }
    finish_result(run, error);

    // The result is printed as the last step of writing, so that the old files are restored if
    // printing fails.
    if (bake->is_complete && !bake->options.only_check) {
        file_set_write(&bake->files, (LastStep){print_result, run}, error);
    }
    if (error->status > STATUS_CHECK_FAILED) {
        bake->is_complete = false;
        begin_result(run);
        finish_result(run, error);
    }
}

// In one piece where memory allows, so that the lines of parallel runs do not mix.
static void print_message(const char *label, const char *message)
{
    Buffer line = {0};
    Error ignored;
    buffer_printf(&line, "%s%s\n", label, message);
    if (buffer_check(&line, &ignored)) {
        stream_print(stderr, buffer_text(&line));
    } else {
        fprintf(stderr, "%s%s\n", label, message);
    }
    buffer_free(&line);
}

static void print_warnings(const Bake *bake)
{
    stream_print(stderr, buffer_text(&bake->fit_log));
    for (const char *note = notes_next(&bake->notes, NULL); note;
         note = notes_next(&bake->notes, note)) {
        print_message("splitsum: warning: ", note);
    }
}

int main(int argc, char **argv)
{
    if (!process_prepare(&argc, &argv)) {
        print_message("splitsum: ", "out of memory; free some");
        return STATUS_SYSTEM_FAILED;
    }
    Run run = {0};
    Error error = {0};
    JsonWriter json;
    arguments_parse((Words){(const char **)argv + 1, max_int(argc - 1, 0)}, &run.bake.arena,
                    &run.arguments, &error);

    if (flag_value(&run.arguments, "--help") && error.status == STATUS_OK) {
        help_write(run.arguments.command, &run.out);
    } else if (flag_value(&run.arguments, "--version") && error.status == STATUS_OK) {
        buffer_print(&run.out, "splitsum " SPLITSUM_VERSION "\n");
    } else {
        run.json = run.arguments.wants_json ? &json : NULL;
        run.is_silent = flag_value(&run.arguments, "--quiet") && !run.json;
        run_and_write(&run, &error);
    }

    print_result(&run, &error);
    print_warnings(&run.bake);
    if (error.status != STATUS_OK) {
        print_message("splitsum: ", error.message);
    }
    buffer_free(&run.out);
    bake_free(&run.bake);
    return (int)error.status;
}
