/* lisp/cli/options.h: what the command line asks for. */
#ifndef MIDDEN_CLI_OPTIONS_H
#define MIDDEN_CLI_OPTIONS_H

#include "lisp/midden.h"
#include "lisp/toplevel/toplevel.h"

enum exit_status {
    STATUS_WRONG_CALL = 2,
    STATUS_ERROR = 70,
    STATUS_SIGNALLED = 128, /* plus the signal, as a shell has it */
    STATUS_INTERRUPTED = STATUS_SIGNALLED + SIGINT,
};

enum {
    LEAST_HEAP_BYTES = 256 * 1024
};

/* An option that can be repeated, and whose order matters. */
struct step {
    enum step_kind {
        STEP_PREPEND_FOLDER,
        STEP_APPEND_FOLDER,
        STEP_ADD_FEATURE,
        STEP_SET_GC_OPTION,
        STEP_EVALUATE,
        STEP_PRINT,
    } kind;
    const char *text;               /* the folder, the feature or the expression */
    const struct gc_option *option; /* and its setting, with STEP_SET_GC_OPTION */
    int64_t setting;
};

struct options {
    struct interpreter_config interpreter;
    struct step *steps; /* from malloc */
    size_t step_count;
    const char *program;    /* its file name, "-" for standard input, or NULL */
    char *const *arguments; /* for the program; ends with NULL */
    bool has_expressions;
    bool interactive;
    bool gc_stats;
    const char *gc_log, *gc_trace; /* file names, or NULL */
    bool no_gc_log_maps;
};

/* Ends the process after --help and --version, and after explaining a wrong call. */
struct options parse_options(int argc, char *const *argv);

enum gc_status set_gc_options(const struct options *options, struct gc_mutator *heap);

/* For a command that passes options on: whether a word, which may be NULL, has the form of an
 * option; whether it names one of midden's; and whether the next word is its value. */
bool is_option(const char *word);
bool is_known_option(const char *word);
bool option_takes_value(const char *word);

#endif
