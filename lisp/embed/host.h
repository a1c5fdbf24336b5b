/* lisp/embed/host.h: the border between an embedder's code and the interpreter's unwinding. */
#ifndef MIDDEN_EMBED_HOST_H
#define MIDDEN_EMBED_HOST_H

#include "lisp/midden.h"
#include "lisp/object/error.h"

#include <pthread.h>

struct host {
    pthread_t owner;
    char *error; /* from malloc; NULL if there is none, or no memory for it */
    bool has_failed;
    struct host_primitive *primitives; /* a list, from malloc */
    enum unwind pending;               /* what a primitive's return is to go on with */
};

/* Calls `body`, and turns any unwinding into a status. */
enum midden_status enter_interpreter(struct midden *vm,
                                     void (*body)(struct midden *vm, void *context), void *context);

/* Raises the error that made `v` MIDDEN_FAILED, if it is that. */
value expect_made(struct midden *vm, midden_value v);
/* Raises an error for NULL. */
const char *expect_text(struct midden *vm, const char *text);

void free_host_primitives(struct host *host);

#endif
