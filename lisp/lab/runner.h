/* Makes one run of the program in a fresh midden. */
#ifndef MIDDEN_LAB_RUNNER_H
#define MIDDEN_LAB_RUNNER_H

#include "lisp/lab/input.h"
#include "lisp/lab/json.h"
#include "lisp/lab/progress.h"
#include "lisp/lab/request.h"

struct runner {
    const struct request *request;
    struct input input;
    struct progress progress;
};

/* Returns the run, or NULL if the user has asked to stop. */
json_t *run_trial(struct runner *runner, const struct trial *trial, bool keeps_log);

#endif
