/* Standard input, kept so that every run reads the same. */
#ifndef MIDDEN_LAB_INPUT_H
#define MIDDEN_LAB_INPUT_H

#include "lisp/lab/bytes.h"

/* A pipe is read only as fast as the runs take it, since it may never end. A terminal counts as
 * empty: the runs' prompts are not shown. */
struct input {
    bool is_file; /* which each run reads for itself, from `start` */
    off_t start;
    struct bytes kept;
    bool has_ended;
};

/* Keeps what a pipe holds, waiting about `patience_ms` for its end. */
struct input open_input(int patience_ms);

/* Call it when standard input is ready. */
void keep_more_input(struct input *input);

#endif
