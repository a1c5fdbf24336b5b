/* lisp/command/signals.h: what signals do to a running interpreter. */
#ifndef MIDDEN_COMMAND_SIGNALS_H
#define MIDDEN_COMMAND_SIGNALS_H

#include "lisp/cli/logs.h"

/* Makes a closed pipe and a file size limit show as failed writes. */
void ignore_output_signals(void);

/* From now on, a signal that asks the process to end first has the logs ended. */
void catch_ending_signals(struct logs *logs);
/* And the ports of `vm` flushed. NULL takes that back. */
void flush_ports_at_signals(struct midden *vm);

/* From now on Ctrl-C interrupts that interpreter. Outside the REPL, a second one is like any other
 * signal to end. */
void catch_interrupts(bool is_interactive);
void release_interrupts(void);

/* As if the signal had not been caught. */
noreturn void die_of_signal(int number);

#endif
