/* Reads logs and saved results, of this or an earlier version. */
#ifndef MIDDEN_LAB_LOADING_H
#define MIDDEN_LAB_LOADING_H

#include "lisp/lab/json.h"

/* Adds the runs of a file ("-" is standard input) to `results`, or ends the process with a message.
 * The runs' `log` stays empty unless `keeps_logs`. */
void load_file(json_t *results, const char *path, bool keeps_logs);

#endif
