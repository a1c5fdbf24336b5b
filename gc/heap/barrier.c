/* gc/heap/barrier.c: the slow path of the write barrier. */
#include "gc/heap/heap.h"

void gc_before_watched_store(struct gc_mutator *mutator, gc_word *slot)
{
    GC_ASSERT(mutator->heap->collector->before_store, "only a collector with a barrier watches");
    mutator->heap->watched_stores++;
    mutator->heap->collector->before_store(mutator->heap, slot);
}

void gc_before_bulk_store(struct gc_mutator *mutator, gc_word *slots, size_t count)
{
    if (!mutator->heap->collector->before_store)
        return;
    for (size_t i = 0; i < count; i++)
        if (gc_is_watched(mutator, &slots[i]))
            gc_before_watched_store(mutator, &slots[i]);
}
