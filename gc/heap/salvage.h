/* gc/heap/salvage.h: room in which a client recovers from exhausted memory.
 *
 * Some collectors leave gaps unused, and a few blocks of the reserve may then be too little for a
 * client to handle the error and drop its data. So once it has been refused memory, and until the
 * reserve closes again, they hand out any gap.
 */
#ifndef MIDDEN_GC_HEAP_SALVAGE_H
#define MIDDEN_GC_HEAP_SALVAGE_H

#include "gc/heap/heap.h"

/* Each collection must reset it to zeros. */
struct gc_salvage {
    bool has_begun;
    struct gc_free_list gaps;
};

static inline bool gc_client_is_recovering(const struct gc_heap *heap)
{
    return heap->sizing.withheld < gc_full_reserve(&heap->sizing);
}

/* As a collector's `refill`. Once it has begun, the collector must offer no gap in another way. */
static inline struct gc_range gc_salvage_gap(struct gc_heap *heap, struct gc_salvage *salvage,
                                             size_t bytes, struct gc_range leftover)
{
    if (!salvage->has_begun) {
        salvage->has_begun = true;
        gc_list_all_holes(&heap->space, &salvage->gaps, 0, GC_TIGHT);
        leftover = (struct gc_range){0, 0}; /* which is among them */
    }
    return gc_refill_from_free_list(heap, &salvage->gaps, bytes, leftover);
}

#endif
