#include "lisp/cli/logs.h"

#include "lisp/cli/size.h"
#include "lisp/cli/streams.h"
#include "lisp/port/records.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

bool is_same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

bool is_open_as(const struct stat *file, int descriptor)
{
    struct stat other;
    return fstat(descriptor, &other) == 0 && is_same_file(file, &other);
}

static bool is_program(const struct stat *file, const char *program)
{
    struct stat source;
    if (!program || !S_ISREG(file->st_mode))
        return false;
    if (strcmp(program, "-") == 0)
        return is_open_as(file, STDIN_FILENO);
    return stat(program, &source) == 0 && is_same_file(file, &source);
}

/* In `midden --gc-log program.scm`, the program is taken for the option's value. */
bool is_named_like_source(const char *path)
{
    static const char *const suffixes[] = {".scm", ".sld", ".sls", ".sps", ".ss"};
    const char *suffix = strrchr(path, '.');
    for (size_t i = 0; suffix && i < COUNT_OF(suffixes); i++)
        if (strcasecmp(suffix, suffixes[i]) == 0)
            return true;
    return false;
}

/* The descriptor that a path stands for, or -1. The system resolves these only through /proc. */
static int descriptor_named(const char *path)
{
    static const char folder[] = "/dev/fd/";
    uint64_t number;
    if (strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0)
        return STDOUT_FILENO;
    if (strcmp(path, "/dev/stderr") == 0)
        return STDERR_FILENO;
    const bool is_numbered = strncmp(path, folder, strlen(folder)) == 0 &&
                             parse_count(path + strlen(folder), &number) && number <= INT_MAX;
    return is_numbered ? (int)number : -1;
}

/* A stream is shared, not opened again, so that neither writer overwrites the other. */
static int open_unchanged(struct log_file *file, const struct stat *existing)
{
    int stream = descriptor_named(file->path);
    for (int standard = STDOUT_FILENO; stream < 0 && standard <= STDERR_FILENO; standard++)
        if (existing && is_open_as(existing, standard))
            stream = standard;
    file->is_inherited = stream >= 0;
    if (file->is_inherited)
        return fcntl(stream, F_DUPFD_CLOEXEC, 0);
    const int flags = O_WRONLY | O_CREAT | O_CLOEXEC | O_NOCTTY;
    const int descriptor = open(file->path, flags | O_EXCL, NEW_FILE_PERMISSIONS);
    file->is_new = descriptor >= 0;
    return file->is_new ? descriptor : open(file->path, flags, NEW_FILE_PERMISSIONS);
}

/* Returns what is wrong, or NULL. */
static const char *open_log_file(struct log_file *file, const struct log_file *first,
                                 const char *program)
{
    struct stat found;
    const int named = descriptor_named(file->path);
    const bool exists = (named >= 0 ? fstat(named, &found) : stat(file->path, &found)) == 0;
    if (exists && is_program(&found, program))
        return "it is the program";
    if (exists && is_named_like_source(file->path))
        return "it is a Scheme file; the log needs a file of its own";
    if (exists && !S_ISCHR(found.st_mode) && is_open_as(&found, first->descriptor))
        return "--gc-log writes there too";
    file->descriptor = open_unchanged(file, exists ? &found : NULL);
    return file->descriptor < 0 ? strerror(errno) : NULL;
}

static void complain(const struct log_file *file, const char *problem, const char *consequence)
{
    fprintf(standard_error(), "midden: %s: cannot write \"%s\": %s%s\n", file->option, file->path,
            problem, consequence);
}

bool open_log_files(struct logs *logs, const struct options *options)
{
    *logs = (struct logs){{
        {"--gc-log", options->gc_log, GC_LOG_JSON_LINES, .descriptor = -1},
        {"--gc-trace", options->gc_trace, GC_LOG_TRACE_EVENTS, .descriptor = -1},
    }};
    /* Nothing will run, and a mistyped name should not cost the previous log. */
    const char *program = options->program;
    if ((options->gc_log || options->gc_trace) && program && strcmp(program, "-") != 0 &&
        access(program, R_OK) != 0)
        return true;
    for (struct log_file *file = logs->files; file < logs->files + COUNT_OF(logs->files); file++) {
        const char *problem = file->path ? open_log_file(file, logs->files, program) : NULL;
        if (problem) {
            complain(file, problem, "");
            end_logs(logs, GC_OUTCOME_ERROR, STATUS_WRONG_CALL);
            return false;
        }
    }
    return true;
}

static void report_failure(int error, void *file)
{
    if (error != EPIPE) /* a reader such as `head` has seen enough */
        complain(file, strerror(error), "; the rest is left out");
}

static int write_event(const char *bytes, size_t size, void *context)
{
    const struct log_file *file = context;
    return write_record(file->records, bytes, size);
}

static bool empty_file(const struct log_file *file)
{
    struct stat status;
    return file->is_inherited || fstat(file->descriptor, &status) != 0 ||
           !S_ISREG(status.st_mode) || ftruncate(file->descriptor, 0) == 0;
}

enum gc_status start_logs(struct logs *logs, const struct options *options, struct gc_mutator *heap)
{
    for (struct log_file *file = logs->files; file < logs->files + COUNT_OF(logs->files); file++) {
        if (file->descriptor < 0)
            continue;
        if (!empty_file(file)) {
            report_failure(errno, file);
            continue;
        }
        file->records = open_record_stream(file->descriptor, file->is_inherited);
        if (!file->records)
            return GC_OUT_OF_MEMORY;
        const struct gc_log_config config = {
            .format = file->format,
            .maps = !options->no_gc_log_maps,
            .version = MIDDEN_VERSION,
            .program = options->program ? options->program : "",
            .arguments = (const char *const *)options->arguments,
            .on_failure = report_failure,
            .context = file,
        };
        struct gc_log *log;
        const enum gc_status status = gc_open_log_with_sink(heap, &config, write_event, &log);
        file->log = log;
        if (status != GC_OK)
            return status;
    }
    return GC_OK;
}

void share_logs(struct logs *logs, const struct console *console)
{
    for (struct log_file *file = logs->files; file < logs->files + COUNT_OF(logs->files); file++) {
        struct stat found;
        if (!file->log || !file->is_inherited || fstat(file->descriptor, &found) != 0)
            continue;
        if (is_open_as(&found, STDOUT_FILENO))
            share_record_stream(file->records, console->output);
        if (is_open_as(&found, STDERR_FILENO))
            share_record_stream(file->records, console->errors);
    }
}

static void end_log(struct log_file *file, enum gc_outcome outcome, int status)
{
    struct gc_log *log = file->log;
    file->log = NULL; /* it is no longer for a signal to end */
    const bool is_whole = log && gc_close_log(log, outcome, status);
    int error = is_whole ? flush_records(file->records) : 0;
    if (close(file->descriptor) != 0 && is_whole && !error)
        error = errno;
    if (error)
        report_failure(error, file);
    free_record_stream(file->records);
    if (file->is_new && !log)
        unlink(file->path);
}

void end_logs(struct logs *logs, enum gc_outcome outcome, int status)
{
    for (struct log_file *file = logs->files; file < logs->files + COUNT_OF(logs->files); file++)
        if (file->path && file->descriptor >= 0)
            end_log(file, outcome, status);
}

void abandon_logs(struct logs *logs, enum gc_outcome outcome, int status)
{
    for (struct log_file *file = logs->files; file < logs->files + COUNT_OF(logs->files); file++) {
        if (!file->log)
            continue;
        gc_abandon_log(file->log, outcome, status);
        flush_records(file->records);
    }
}
