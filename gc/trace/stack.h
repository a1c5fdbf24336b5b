/* gc/trace/stack.h: ambiguous roots, from the C stack, the registers and scan functions. */
#ifndef MIDDEN_GC_TRACE_STACK_H
#define MIDDEN_GC_TRACE_STACK_H

#include "gc/heap/heap.h"

typedef uintptr_t gc_paused_function(struct gc_heap *heap, uintptr_t argument);
typedef void gc_object_function(gc_word *object, void *context);

void gc_clear_dead_stack(void);
uintptr_t gc_spill_registers_and_call(struct gc_heap *heap, gc_paused_function *function,
                                      uintptr_t argument);

/* Calls `function` with the caller's frames and registers as the ambiguous roots. The collector's
 * own frames are not among them, and are wiped before and after: an address that lingered in an
 * unused slot of some later frame would keep garbage alive. */
__attribute__((always_inline)) static inline uintptr_t
gc_with_stack_captured(struct gc_heap *heap, gc_paused_function *function, uintptr_t argument)
{
    gc_clear_dead_stack();
    const uintptr_t result = gc_spill_registers_and_call(heap, function, argument);
    gc_clear_dead_stack();
    return result;
}

/* The same for a function that only looks at the heap, and returns a status. It may also run within
 * a pause, for a listener. */
__attribute__((always_inline)) static inline enum gc_status
gc_inspect_with_stack(struct gc_heap *heap, gc_paused_function *function, uintptr_t argument)
{
    if (pthread_equal(pthread_self(), heap->thread.owner) && gc_is_paused(heap))
        return (enum gc_status)function(heap, argument);
    return gc_may_pause(heap) ? (enum gc_status)gc_with_stack_captured(heap, function, argument)
                              : GC_BAD_CALLER;
}

typedef void gc_word_function(uintptr_t word, void *context);

/* Those that the client's scan functions report count as part of the stack. */
void gc_each_stack_word(const struct gc_heap *heap, gc_word_function *function, void *context);

/* Once for each word that points into an object. */
void gc_each_object_on_stack(struct gc_heap *heap, gc_object_function *function, void *context);

#endif
