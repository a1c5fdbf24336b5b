/* lisp/vm/runaway.h: refusing a recursion that does not end.
 *
 * Frames live in the heap, so either --max-stack or the heap's limit may be met first. Both get the
 * same diagnosis.
 */
#ifndef MIDDEN_VM_RUNAWAY_H
#define MIDDEN_VM_RUNAWAY_H

#include "lisp/object/error.h"

/* Whether ROOT_RAISED says that the heap is exhausted, and a recursion is the likely cause. */
bool recursion_filled_heap(struct midden *vm);

/* Replaces ROOT_RAISED by an error that names the procedure which recurs in ROOT_TRACE. */
void blame_recursion(struct midden *vm, void *unused);

COLD noreturn void raise_too_deep(struct midden *vm);

#endif
