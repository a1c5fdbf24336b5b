#include "lisp/cli/logs.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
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

/* A standard stream is shared, not opened again, so that neither writer overwrites the other. */
static int open_unchanged(struct log_file *file, const struct stat *existing)
{
    for (int stream = STDOUT_FILENO; stream <= STDERR_FILENO; stream++)
        if (strcmp(file->path, "-") == 0 || (existing && is_open_as(existing, stream))) {
            file->is_standard_stream = true;
            return fcntl(stream, F_DUPFD_CLOEXEC, 0);
        }
    const int flags = O_WRONLY | O_CREAT | O_CLOEXEC | O_NOCTTY;
    const int descriptor = open(file->path, flags | O_EXCL, DEFFILEMODE);
    file->is_new = descriptor >= 0;
    return file->is_new ? descriptor : open(file->path, flags, DEFFILEMODE);
}

/* Returns what is wrong, or NULL. */
static const char *open_log_file(struct log_file *file, const struct log_file *first,
                                 const char *program)
{
    struct stat found;
    const bool exists = strcmp(file->path, "-") == 0 ? fstat(STDOUT_FILENO, &found) == 0
                                                     : stat(file->path, &found) == 0;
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
    fprintf(stderr, "midden: %s: cannot write \"%s\": %s%s\n", file->option, file->path, problem,
            consequence);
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

static bool empty_file(const struct log_file *file)
{
    struct stat status;
    return file->is_standard_stream || fstat(file->descriptor, &status) != 0 ||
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
        const struct gc_log_config config = {
            .format = file->format,
            .descriptor = file->descriptor,
            .maps = !options->no_gc_log_maps,
            .version = MIDDEN_VERSION,
            .program = options->program ? options->program : "",
            .arguments = (const char *const *)options->arguments,
            .on_failure = report_failure,
            .context = file,
        };
        const enum gc_status status = gc_open_log(heap, &config, &file->log);
        if (status != GC_OK)
            return status;
    }
    return GC_OK;
}

void end_logs(struct logs *logs, enum gc_outcome outcome, int status)
{
    for (struct log_file *file = logs->files; file < logs->files + COUNT_OF(logs->files); file++) {
        if (!file->path || file->descriptor < 0)
            continue;
        const bool is_whole = file->log && gc_close_log(file->log, outcome, status);
        if (close(file->descriptor) != 0 && is_whole)
            report_failure(errno, file);
        if (file->is_new && !file->log)
            unlink(file->path);
    }
}
