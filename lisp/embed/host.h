/* lisp/embed/host.h: the border between an embedder's code and the interpreter's unwinding. */
#ifndef MIDDEN_EMBED_HOST_H
#define MIDDEN_EMBED_HOST_H

#include "lisp/midden.h"
#include "lisp/object/error.h"

#include <pthread.h>

struct host {
    pthread_t owner;
    /* Why the latest call that failed did so; MIDDEN_OK if none has. Any thread may be refused. */
    _Atomic enum midden_status failure;
    _Atomic bool is_failure_past; /* code has since run to its end */
    _Atomic size_t failure_count;
    char *error; /* the report of the latest MIDDEN_ERROR, from malloc; NULL without memory */
    bool is_passing_on;                /* that error is being raised again, so its report stands */
    struct host_primitive *primitives; /* a list, from malloc */
    enum unwind pending;               /* what a primitive's return is to go on with */
};

/* Calls `body`, and turns any unwinding into a status. */
enum midden_status enter_interpreter(struct midden *vm,
                                     void (*body)(struct midden *vm, void *context), void *context);

/* Makes `status` what midden_error() tells of, and returns it. */
enum midden_status note_failure(struct host *host, enum midden_status status);

/* Raises the error that made `v` MIDDEN_FAILED, if it is that. */
value expect_made(struct midden *vm, midden_value v);
/* Likewise for each item. */
value list_from_host(struct midden *vm, const midden_value *items, size_t count);
/* Raises an error for NULL. */
const char *expect_text(struct midden *vm, const char *text);

void free_host_primitives(struct host *host);

#endif
