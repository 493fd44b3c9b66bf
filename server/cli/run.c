/* cuspon run: one request, with no server and no database. */
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/commands.h"
#include "http/assets.h"
#include "result/result.h"
#include "util/clock.h"

enum { READ_SIZE = 1 << 16, BAR_WIDTH = 30 };
static const double REDRAW_SECONDS = 0.1;

static volatile sig_atomic_t interrupted;

typedef struct run_watch {
    double began, max_seconds;
    bool wants_bar, has_bar;
    double drawn; /* seconds into the run */
    result_reason reason;
} run_watch;

static bool read_input(const char *path, byte_buffer *out) {
    bool standard = strcmp(path, "-") == 0;
    FILE *file = standard ? stdin : fopen(path, "rbe");
    char *room = NULL;
    while (file && !feof(file) && !ferror(file) && (room = buffer_reserve(out, READ_SIZE)))
        buffer_commit(out, fread(room, 1, READ_SIZE, file));
    bool ok = room && !ferror(file);
    if (!ok)
        cli_complain("cannot read %s: %s", standard ? "standard input" : path, strerror(errno));
    if (!file && asset_find_example(path))
        cli_complain("to solve the example of that name: cuspon example %s | cuspon run -", path);
    if (file && !standard)
        (void)fclose(file);
    return ok;
}

static void on_interrupt(int number) {
    (void)number;
    interrupted = 1;
}

static void draw_bar(double fraction, double seconds) {
    char bar[BAR_WIDTH + 1] = "";
    for (int i = 0; i < BAR_WIDTH; i++)
        bar[i] = i < (int)(fraction * BAR_WIDTH) ? '#' : '-';
    (void)fprintf(stderr, "\rsolving [%s] %3.0f%% %.1f s", bar, 100 * fraction, seconds);
}

static bool on_progress(void *context, double fraction) {
    run_watch *watch = context;
    double seconds = clock_seconds() - watch->began;
    if (watch->wants_bar && seconds > watch->drawn + REDRAW_SECONDS) {
        draw_bar(fraction, seconds);
        watch->drawn = seconds;
        watch->has_bar = true;
    }
    if (interrupted)
        watch->reason = (result_reason){"interrupted", "The run was interrupted.", false};
    else if (watch->max_seconds > 0 && seconds > watch->max_seconds)
        watch->reason = (result_reason){
            "time-limit",
            "The run reached its time limit. Raise --max-seconds, or pass 0 for none.", false};
    return !watch->reason.code;
}

static void solve(const run_request *request, const cli_options *options, run_result *result) {
    run_watch watch = {.began = clock_seconds(),
                       .max_seconds = options->pool.max_seconds,
                       .wants_bar = !options->http.quiet && isatty(STDERR_FILENO)};
    /* The first Ctrl-C keeps the frames reached; a second ends the program. */
    sigaction(SIGINT, &(struct sigaction){.sa_handler = on_interrupt, .sa_flags = SA_RESETHAND},
              NULL);
    result_solve(request, &(cuspon_monitor){on_progress, &watch}, &watch.reason, result);
    if (watch.has_bar)
        (void)fputs("\r\033[K", stderr);
}

static const char *text_in(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

/* A CSV has no place for these, and in JSON they come after thousands of numbers. */
static void report_troubles(const run_result *result) {
    json_t *metrics =
        json_loadb(result->metrics.data, result->metrics.size, JSON_DECODE_INT_AS_REAL, NULL);
    const json_t *warnings = json_object_get(metrics, "warnings");
    for (size_t i = 0; i < json_array_size(warnings); i++)
        cli_complain("warning: %s: %s", text_in(json_array_get(warnings, i), "code"),
                     text_in(json_array_get(warnings, i), "message"));
    const json_t *error = json_object_get(metrics, "error");
    if (result->outcome != RESULT_SUCCEEDED)
        cli_complain("the run failed: %s: %s", text_in(error, "code"), text_in(error, "message"));
    json_decref(metrics);
}

static bool write_output(const run_result *result, const result_format *format) {
    byte_buffer converted = {0};
    const byte_buffer *output = format->convert ? &converted : &result->body;
    bool ok =
        result->outcome != RESULT_NO_MEMORY &&
        (!format->convert || format->convert(result->body.data, result->body.size, &converted));
    if (!ok) {
        cli_complain("out of memory. Ask for fewer nodes or frames");
    } else {
        ok = fwrite(output->data, 1, output->size, stdout) == output->size;
        if (ok && isatty(STDOUT_FILENO) && output->data[output->size - 1] != '\n')
            ok = putchar('\n') != EOF;
        ok = ok && fflush(stdout) == 0;
        if (!ok)
            cli_complain("cannot write the result: %s", strerror(errno));
    }
    buffer_free(&converted);
    return ok;
}

static run_request *read_request(const cli_options *options) {
    byte_buffer input = {0}, complaint = {0};
    problem_doc problem = {0};
    run_request *request = NULL;
    if (read_input(options->argument, &input))
        request = request_read(input.data, input.size, &options->pool.limits, &problem);
    if (problem.status) {
        problem_write_text(&problem, &complaint);
        (void)fprintf(stderr, "cuspon: %s", complaint.failed ? "out of memory\n" : complaint.data);
    }
    problem_free(&problem);
    buffer_free(&complaint);
    buffer_free(&input);
    return request;
}

int command_run(cli_options *options) {
    const result_format *format = result_format_find(options->format);
    if (!options->argument)
        cli_complain("name the request: cuspon run FILE, or - for standard input");
    else if (!format)
        cli_complain("--format must be json, csv or npz, not \"%s\"", options->format);
    else if (strcmp(format->name, "npz") == 0 && isatty(STDOUT_FILENO))
        cli_complain("npz is binary: send it to a file with > result.npz");
    else {
        run_request *request = read_request(options);
        if (!request)
            return EXIT_USAGE;
        run_result result = {0};
        solve(request, options, &result);
        bool written = write_output(&result, format);
        if (result.outcome != RESULT_NO_MEMORY)
            report_troubles(&result);
        bool succeeded = written && result.outcome == RESULT_SUCCEEDED;
        result_free(&result);
        request_free(request);
        return succeeded ? EXIT_SUCCESS : EXIT_FAILURE;
    }
    return EXIT_USAGE;
}
