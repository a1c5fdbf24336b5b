/* lisp/repl/results.h: evaluating what was typed, and keeping and showing its values. */
#ifndef MIDDEN_REPL_RESULTS_H
#define MIDDEN_REPL_RESULTS_H

#include "lisp/repl/outline.h"
#include "lisp/repl/state.h"

/* These may raise. */

/* The value of the last form. */
value evaluate_text(struct midden *vm, struct text text);

/* Keeps each value as $N. On a terminal it is numbered, laid out and shortened. */
void show_result(struct repl_state *state, value result);
void evaluate_and_show(struct repl_state *state, struct text text);
void drop_results(struct repl_state *state);

/* Writes `label` and the datum, indented to fit the port, and cut after about `budget` characters.
 */
void write_laid_out(struct midden *vm, value port, const char *label, value v, size_t budget);

#endif
