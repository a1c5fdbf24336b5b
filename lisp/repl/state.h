/* lisp/repl/state.h: what the REPL and its commands share. */
#ifndef MIDDEN_REPL_STATE_H
#define MIDDEN_REPL_STATE_H

#include "lisp/cli/console.h"

/* It lives on the C stack, which keeps its values alive. */
struct repl_state {
    const struct console *console;
    size_t first_result, next_result; /* the numbers of those that are kept */
    value traced;                     /* a list of (name original . wrapper) */
    bool is_watching;
};

#endif
