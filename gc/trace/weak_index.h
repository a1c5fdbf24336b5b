/* gc/trace/weak_index.h: from an old object to the weak slots and finalizers that refer to it.
 *
 * Under counting those hold no count, and the object can die without a trace that would meet them.
 * The index is not told when a slot is overwritten or its holder dies, so it checks each before
 * use.
 *
 * Invariant between collections, checked by gc_verify_counts():
 *   indexed  An object that a watched weak slot or an old finalizer refers to has GC_INDEXED.
 */
#ifndef MIDDEN_GC_TRACE_WEAK_INDEX_H
#define MIDDEN_GC_TRACE_WEAK_INDEX_H

#include "gc/heap/heap.h"

enum {
    GC_INDEXED = GC_MARKED /* which counting needs only during a backup trace */
};

struct gc_weak_index {
    struct gc_heap *heap;
    struct gc_address_map first_links; /* by object */
    struct gc_worklist links; /* each a referrer and the next link; known by the index after it */
    size_t spare_link;
    size_t link_count;
};

struct gc_weak_index gc_make_weak_index(struct gc_heap *heap);

/* Empties it, and clears every GC_INDEXED. */
void gc_clear_weak_index(struct gc_weak_index *index);

/* These two return false if there is no memory. */
bool gc_index_slot(struct gc_weak_index *index, gc_word *slot);
bool gc_index_finalizer(struct gc_weak_index *index, gc_finalizer_number number);

/* For an indexed object that nothing counts any more: queues its finalizers, and returns how many.
 */
size_t gc_queue_finalizers_of(struct gc_weak_index *index, const gc_word *object);

typedef void gc_release_function(gc_word reference, void *context);

/* For one that has none left: breaks the weak references to it, and removes it from the index. The
 * value of each ephemeron that breaks goes to `release`. */
void gc_break_references_to(struct gc_weak_index *index, const gc_word *object,
                            gc_release_function *release, void *context);

#endif
