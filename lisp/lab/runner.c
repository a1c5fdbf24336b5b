#include "lisp/lab/runner.h"

#include "lisp/cli/options.h"
#include "lisp/lab/bytes.h"
#include "lisp/lab/log_reader.h"
#include "lisp/lab/process.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    LONGEST_MESSAGE = 200
};

/* The program may have written to standard error before midden did. A report of an error starts
 * with its place or with midden's name, and the lines that follow it are indented. */
static json_t *message_in(const char *errors)
{
    const char *message = errors;
    for (const char *line = errors; *line; line += *line == '\n') {
        const size_t length = strcspn(line, "\n");
        const char *const colon = memchr(line, ':', length);
        if (line[0] != ' ' && colon &&
            ((colon[1] >= '0' && colon[1] <= '9') || strncmp(line, "midden:", 7) == 0))
            message = line;
        line += length;
    }
    const size_t length = strcspn(message, "\n");
    return json_from_bytes(message, length < LONGEST_MESSAGE ? length : LONGEST_MESSAGE);
}

static void explain_failure(json_t *run, const struct ending *ending)
{
    char *message = NULL;
    if (ending->start_error)
        message = formatted("cannot start midden: %s", strerror(ending->start_error));
    else if (WIFSIGNALED(ending->wait_status))
        message = formatted("died of signal %d (%s)", WTERMSIG(ending->wait_status),
                            strsignal(WTERMSIG(ending->wait_status)));
    else if (ending->errors.length == 0 || WEXITSTATUS(ending->wait_status) != STATUS_ERROR)
        message = formatted("exit status %d", WEXITSTATUS(ending->wait_status));
    json_object_set_new(run, "message",
                        message ? json_from_text(message) : message_in(ending->errors.data));
    json_object_set_new(run, "errors", json_from_bytes(ending->errors.data, ending->errors.length));
    free(message);
    if (!text_is(run, "outcome", "out-of-memory"))
        set_text(run, "outcome", "error");
}

static void add_ending(json_t *run, const struct ending *ending, const struct request *request)
{
    if (text_is(run, "outcome", "cut-short"))
        set_real(run, "seconds", ending->seconds);
    if (ending->timed_out)
        set_text(run, "outcome", "timeout");
    else if (ending->start_error || ending->wait_status != 0)
        explain_failure(run, ending);
    set_real(run, "cpu_seconds", ending->cpu_seconds);
    json_object_set_new(run, "output", json_from_bytes(ending->output.data, ending->output.length));
    if (!request->ignores_output)
        json_object_set_new(run, "output_digest",
                            json_sprintf("%016" PRIx64, ending->output_digest));
}

static json_t *take_run_from(int log, bool keeps_log)
{
    struct bytes text = {0};
    lseek(log, 0, SEEK_SET);
    read_all(&text, log);
    json_t *const runs = read_log(&text, &(struct log_reading){.keeps_lines = keeps_log});
    json_t *const run = json_array_size(runs) ? json_incref(json_array_get(runs, 0)) : new_run();
    json_decref(runs);
    free(text.data);
    return run;
}

/* The log is a file in memory: no disk slows the run, and nothing is left to remove. */
static json_t *attempt(struct runner *runner, const struct trial *trial, bool keeps_log,
                       bool *was_disturbed)
{
    const int log = memfd_create("midden-log", MFD_CLOEXEC);
    struct ending ending = {.start_error = errno};
    if (log >= 0) {
        char path[32];
        snprintf(path, sizeof path, "/dev/fd/%d", log);
        struct words command = command_for(runner->request, trial, path);
        ending = run_process(&(struct process){command.items, log, trial->timeout, &runner->input,
                                               &runner->progress});
        free_command(&command);
    }
    json_t *const run = is_asked_to_stop() ? NULL : take_run_from(log, keeps_log);
    if (run)
        add_ending(run, &ending, runner->request);
    *was_disturbed = ending.was_disturbed;
    free_ending(&ending);
    close(log);
    return run;
}

json_t *run_trial(struct runner *runner, const struct trial *trial, bool keeps_log)
{
    if (is_asked_to_stop())
        return NULL;
    bool was_disturbed;
    json_t *run = attempt(runner, trial, keeps_log, &was_disturbed);
    if (run && was_disturbed) {
        json_decref(run);
        run = attempt(runner, trial, keeps_log, &was_disturbed);
    }
    if (run) {
        set_text(run, "collector", trial->collector);
        set_count(run, "heap", trial->heap);
    }
    return run;
}
