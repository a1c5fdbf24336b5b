/* lisp/repl/completion.h: what Tab offers, by the place of the cursor. */
#ifndef MIDDEN_REPL_COMPLETION_H
#define MIDDEN_REPL_COMPLETION_H

#include "lisp/repl/editor.h"

/* Its context is the interpreter. It never raises. */
completion_function complete_at_prompt;

#endif
