/* gc/base/own_stack.h: the bounds of the stack that a thread was given. */
#ifndef MIDDEN_GC_BASE_OWN_STACK_H
#define MIDDEN_GC_BASE_OWN_STACK_H

#include <stdbool.h>
#include <stdint.h>

struct gc_own_stack {
    uintptr_t base;   /* its high end */
    uintptr_t lowest; /* that is known to belong to it */
    bool grows;       /* as the main thread's does */
};

/* Of the calling thread; false if the bounds cannot be found. */
bool gc_find_own_stack(struct gc_own_stack *stack);

/* Whether the caller runs on that stack, and not on a coroutine's or a signal stack. */
bool gc_is_on_own_stack(struct gc_own_stack *stack);

#endif
