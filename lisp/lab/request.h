/* What the command lines of `compare` and `report` ask for. */
#ifndef MIDDEN_LAB_REQUEST_H
#define MIDDEN_LAB_REQUEST_H

#include "lisp/lab/outputs.h"
#include "lisp/primitives/gc.h"

struct words {
    const char **items; /* from malloc, and ends with NULL */
    size_t count;
};

void add_word(struct words *words, const char *word);

struct heap_choice {
    uint64_t bytes;  /* 0 for the growing heap, and for a multiple until the search is over */
    double multiple; /* of the least heap, or 0 */
    char label[32];
};

struct request {
    struct outputs outputs;
    struct words files; /* of `report`; the rest is of `compare` */
    struct words collectors;
    struct heap_choice *heaps; /* from malloc */
    size_t heap_count;
    size_t runs;
    double timeout; /* seconds, or 0 */
    bool ignores_output;
    bool wants_commands;
    const char *log_folder; /* or NULL */
    char *midden;           /* the command to run, from malloc */
    const char *max_heap;   /* or NULL */
    struct words options;   /* midden's own, for every run */
    const char *program;    /* NULL if -e or -p stands for it */
    const char *const *arguments;
};

/* These end the process after --help, and after explaining a wrong call. */
struct request parse_compare(char *const *words);
struct request parse_report(char *const *words);
void free_request(struct request *request);

/* The settings in which one run differs from another. */
struct trial {
    const char *collector;
    uint64_t heap; /* 0 if it grows */
    bool with_maps;
    double timeout;
};

/* The words of a run's command, each from malloc. */
struct words command_for(const struct request *request, const struct trial *trial, const char *log);
void free_command(struct words *command);

/* "1312K": unlike format_size(), it never rounds. `bytes` is positive. */
struct phrase exact_size(uint64_t bytes);

#endif
