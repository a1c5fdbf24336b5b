/* lisp/command/signals.h: what signals do to a running interpreter. */
#ifndef MIDDEN_COMMAND_SIGNALS_H
#define MIDDEN_COMMAND_SIGNALS_H

#include "lisp/object/interpreter.h"

/* Makes a closed pipe and a file size limit show as failed writes. */
void ignore_output_signals(void);

/* From now on Ctrl-C interrupts `vm`. Outside the REPL, a second one ends the process at once. */
void catch_interrupts(struct midden *vm, bool is_interactive);
void release_interrupts(void);

#endif
