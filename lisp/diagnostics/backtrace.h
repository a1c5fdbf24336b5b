/* lisp/diagnostics/backtrace.h: the calls of a trace, as the user thinks of them.
 *
 * All that a built-in procedure does for one call of the user's counts as one frame. Nothing here
 * allocates or raises.
 */
#ifndef MIDDEN_DIAGNOSTICS_BACKTRACE_H
#define MIDDEN_DIAGNOSTICS_BACKTRACE_H

#include "lisp/object/source.h"

enum {
    MOST_CALLS = 512
};

struct call {
    /* A symbol; FALSE if it has none; TRUE for the top level; NIL for a built-in procedure whose
     * name the user would not know. */
    value name;
    struct position place; /* NO_POSITION unless it is in the user's code */
};

struct backtrace {
    struct call calls[MOST_CALLS]; /* innermost first */
    size_t count;
    bool is_cut_short;
};

/* NO_POSITION if the trace has none. */
struct position innermost_user_place(value trace);

/* Every frame, with the place that it had reached. */
void list_frames(const struct midden *vm, value trace, struct backtrace *backtrace);
/* The procedures from the user's innermost one on, each with the place where it was called. */
void list_calls(const struct midden *vm, value trace, struct backtrace *backtrace);

/* `period` calls that occur `rounds` times in a row. */
struct cycle {
    size_t period, rounds;
    size_t end;   /* the index of the next call to show */
    bool goes_on; /* as far as the backtrace reaches */
};

/* The one that covers most calls from `first` on. It may be one call, once. */
struct cycle find_cycle(const struct backtrace *backtrace, size_t first);

#endif
