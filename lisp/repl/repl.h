/* lisp/repl/repl.h: the read-eval-print loop. */
#ifndef MIDDEN_REPL_REPL_H
#define MIDDEN_REPL_REPL_H

#include "lisp/cli/console.h"

/* `ending` is how the code that ran before it ended. Returns UNWIND_NONE at the end of the input,
 * UNWIND_EXIT, or UNWIND_ERROR if the input or the output has failed. */
enum unwind run_repl(const struct console *console, enum unwind ending);

#endif
