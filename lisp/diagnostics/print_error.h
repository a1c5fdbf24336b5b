/* lisp/diagnostics/print_error.h: telling the user about an uncaught error. */
#ifndef MIDDEN_DIAGNOSTICS_PRINT_ERROR_H
#define MIDDEN_DIAGNOSTICS_PRINT_ERROR_H

#include "lisp/object/error.h"

/* Writes the message and the backtrace of ROOT_RAISED to `port`, and lets go of the object. It
 * never raises, and needs no room in the heap. */
void print_error(struct midden *vm, value port);

/* "sums.scm:2:8" */
void write_position(struct midden *vm, value port, struct position position);

/* Each call of a trace, with its line of source. */
void write_frames(struct midden *vm, value port, value trace);

#endif
