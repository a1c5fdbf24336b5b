/* gc/trace/roots.h: showing the roots to a collector. */
#ifndef MIDDEN_GC_TRACE_ROOTS_H
#define MIDDEN_GC_TRACE_ROOTS_H

#include "gc/heap/heap.h"

/* The first member of a structure that has whatever else `visit` needs. */
struct gc_visitor {
    /* Sees references only, and returns where the object is now. It must not move a pinned one. */
    gc_word (*visit)(struct gc_visitor *visitor, gc_word reference);
};

/* Removes the first with the same function and context, if there is one. */
void gc_remove_root_source(struct gc_heap *heap, struct gc_root_source like);

void gc_visit_ambiguous_roots(struct gc_heap *heap, struct gc_visitor *visitor);
void gc_visit_client_roots(struct gc_heap *heap, struct gc_visitor *visitor);

/* Both of those. A collection starts from these, and comes to the finalizers when it settles them.
 */
void gc_visit_program_roots(struct gc_heap *heap, struct gc_visitor *visitor);

/* The client's root functions, finalizers' tokens and the queues of finalized objects. */
void gc_visit_precise_roots(struct gc_heap *heap, struct gc_visitor *visitor);

/* The ambiguous and the precise roots. */
void gc_visit_strong_roots(struct gc_heap *heap, struct gc_visitor *visitor);

/* Also the objects that await finalization: every reference from outside the heap. */
void gc_visit_all_roots(struct gc_heap *heap, struct gc_visitor *visitor);

#endif
