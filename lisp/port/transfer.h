/* lisp/port/transfer.h: writing to a descriptor, in a way that a signal handler can finish.
 *
 * A handler that ends the process first writes out the buffers. So that it writes no byte twice, a
 * buffer or the list of them is rearranged only between postpone_signals() and admit_signals().
 */
#ifndef MIDDEN_PORT_TRANSFER_H
#define MIDDEN_PORT_TRANSFER_H

#include <stdbool.h>
#include <stddef.h>

/* They nest, and make no system call. The last admit_signals() raises what was postponed. */
void postpone_signals(void);
void admit_signals(void);

/* For the handler. If it returns true, the handler must return, and will be called again. */
bool must_postpone(int number);

/* For the handler, which must catch SIGALRM: from now on, a write fails with ETIMEDOUT once its
 * reader has taken nothing for a second. */
void hurry_writes(void);

struct transfer {
    size_t size;
    int error; /* or 0 */
};

/* Writes once, or waits if the descriptor does not block and is full. A wait, and a signal, give
 * neither a size nor an error. */
struct transfer write_part(int descriptor, const void *bytes, size_t size);

#endif
