/* Turns what `--gc-log` wrote into runs. */
#ifndef MIDDEN_LAB_LOG_READER_H
#define MIDDEN_LAB_LOG_READER_H

#include "lisp/lab/bytes.h"
#include "lisp/lab/json.h"

#define LOG_FORMAT "midden-gc-log"

struct log_reading {
    bool keeps_lines;     /* as each run's `log` */
    size_t damaged_lines; /* other than a last one that was cut off */
};

/* Returns an array with a run for each `start` line. A run's `log_version` is not checked. */
json_t *read_log(const struct bytes *text, struct log_reading *reading);

/* A run of which nothing is known yet. */
json_t *new_run(void);

#endif
