/* Where the results go: the table, and the files of --json, --csv and --html. */
#ifndef MIDDEN_LAB_OUTPUTS_H
#define MIDDEN_LAB_OUTPUTS_H

#include "lisp/lab/json.h"

enum output_kind {
    OUTPUT_JSON,
    OUTPUT_CSV,
    OUTPUT_HTML,
    OUTPUT_KINDS,
};

struct outputs {
    const char *paths[OUTPUT_KINDS]; /* NULL if not wanted; "-" for standard output */
};

/* Ends the process if a file could not be written, or is one of `inputs`, which ends with NULL.
 * Changes no file. */
void check_outputs(const struct outputs *outputs, const char *const *inputs);

bool outputs_hold_logs(const struct outputs *outputs);

/* Summarises the runs, writes everything, and returns the exit status. */
int publish(json_t *results, const struct outputs *outputs);

#endif
