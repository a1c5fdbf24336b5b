/* gc/trace/pins.h: keeping in place, for one pause, what the C stack points into.
 *
 * The stack is read once, when the pause begins. A root function may change it afterwards.
 *
 * Invariant between pauses, checked by the verifier:
 *   unpinned  No object is pinned.
 */
#ifndef MIDDEN_GC_TRACE_PINS_H
#define MIDDEN_GC_TRACE_PINS_H

#include "gc/trace/stack.h"

/* Returns the number of objects pinned. */
size_t gc_pin_ambiguous_roots(struct gc_heap *heap);
void gc_unpin_ambiguous_roots(struct gc_heap *heap);

/* Pins one more, which may be pinned already. False if it was. */
bool gc_pin_object(struct gc_heap *heap, gc_word *object);

/* Once for each pinned object. While none is, once for each word that points into an object. */
void gc_each_ambiguous_root(struct gc_heap *heap, gc_object_function *function, void *context);

#endif
