/* lisp/cli/logs.h: the files of --gc-log and --gc-trace. */
#ifndef MIDDEN_CLI_LOGS_H
#define MIDDEN_CLI_LOGS_H

#include "gc/events.h"
#include "lisp/cli/console.h"
#include "lisp/cli/options.h"

struct log_file {
    const char *option;
    const char *path; /* NULL if it was not asked for */
    enum gc_log_format format;
    int descriptor; /* negative unless it is open */
    bool is_new;
    bool is_inherited; /* a descriptor that midden was started with */
    struct record_stream *records;
    struct gc_log *volatile log;
};

struct logs {
    struct log_file files[2];
};

/* If either file will not do, explains why and returns false, and no file has changed. */
bool open_log_files(struct logs *logs, const struct options *options);

/* Empties the files, and starts writing. */
enum gc_status start_logs(struct logs *logs, const struct options *options,
                          struct gc_mutator *heap);

/* Keeps the events and the program's lines apart, where they go to one place. */
void share_logs(struct logs *logs, const struct console *console);

/* After the interpreter is gone. */
void end_logs(struct logs *logs, enum gc_outcome outcome, int status);
/* In its place, for a signal handler that ends the process. */
void abandon_logs(struct logs *logs, enum gc_outcome outcome, int status);

/* For the checks that keep an output from replacing a file that matters. */
struct stat;
bool is_same_file(const struct stat *a, const struct stat *b);
bool is_open_as(const struct stat *file, int descriptor);
bool is_named_like_source(const char *path);

#endif
