/* lisp/compile/compile.h: from a tree to a procedure.
 *
 *   simplify   resolves constants, recognises primitives, inlines small procedures
 *   loops      turns local procedures with one entry into loops
 *   closures   finds free variables, and decides which procedures need a closure
 *   generate   lays out frames and makes a listing of instructions for each procedure
 *   jumps      straightens the listing
 *   liveness   finds the slots that the collector must see
 *   assemble   writes the code objects
 */
#ifndef MIDDEN_COMPILE_COMPILE_H
#define MIDDEN_COMPILE_COMPILE_H

#include "lisp/compile/tree.h"

enum top_level_call {
    KEEP_TOP_LEVEL_FRAME, /* so that a backtrace ends at the form */
    ALLOW_TAIL_CALL,      /* as `eval` must */
};

/* A procedure of no arguments that evaluates `tree`, which is used up. */
value compile(struct workspace *space, struct node *tree, enum top_level_call last_call);

struct node *simplify(struct workspace *space, struct node *tree);
void find_loops(struct workspace *space, struct node *lambda);

struct function_list {
    struct function **items;
    size_t count, capacity;
};

/* Returns every function in the lambda, its own first. */
struct function_list plan_closures(struct workspace *space, struct node *lambda);

#endif
