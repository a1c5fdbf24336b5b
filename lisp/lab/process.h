/* Runs one process to its end, feeds it, and hears what it prints. */
#ifndef MIDDEN_LAB_PROCESS_H
#define MIDDEN_LAB_PROCESS_H

#include "lisp/lab/bytes.h"
#include "lisp/lab/input.h"
#include "lisp/lab/progress.h"

struct process {
    const char *const *command;
    int log; /* a descriptor that it inherits */
    double timeout;
    struct input *input;
    const struct progress *progress;
};

struct ending {
    int start_error; /* an error number if it could not be started */
    int wait_status;
    bool timed_out;
    bool was_disturbed; /* it was suspended, or may have waited for its input */
    double seconds, cpu_seconds;
    uint64_t output_digest;
    struct bytes output; /* its start */
    struct bytes errors; /* their end */
};

/* From now on Ctrl-C, a hangup or a termination kills the process at work, and is only noted. */
void defer_stop_signals(void);
bool is_asked_to_stop(void);

/* Dies of the signal that was noted, if any, so that a calling shell stops too. */
void obey_stop_signal(void);

struct ending run_process(const struct process *process);
void free_ending(struct ending *ending);

#endif
