/* lisp/compile/known_calls.h: what the simplifier knows about particular built-in procedures. */
#ifndef MIDDEN_COMPILE_KNOWN_CALLS_H
#define MIDDEN_COMPILE_KNOWN_CALLS_H

#include "lisp/compile/tree.h"

/* The value of a name in (midden core). */
value core_value(struct midden *vm, const char *name);

bool has_instruction(value procedure);
bool is_primitive_node(const struct workspace *space, const struct node *node, const char *name);

/* Improves a call whose operator is a constant; its arguments are simplified already. */
struct node *call_constant(struct workspace *space, struct node *call);
/* Likewise for a NODE_PRIMITIVE. */
struct node *rewrite_primitive(struct workspace *space, struct node *node);

/* A block for (call-with-values producer (lambda ...)), or NULL for any other call. */
struct node *receive_directly(struct workspace *space, value global, const struct node *call);

/* Whether the caller's frame should stay during this call to the constant `global`, so that an
 * error inside a built-in procedure can point at the user's code. */
bool should_keep_frame(const struct workspace *space, value global, const struct node *call);

#endif
