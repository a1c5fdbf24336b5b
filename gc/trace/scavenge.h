/* gc/trace/scavenge.h: the minor collection, which copies the live objects out of the young blocks.
 *
 * The roots and the dirty cards lead to the survivors. Each goes to the survivor space, or to the
 * old generation if it is of age or that space is full. One that is pinned, or finds no room at
 * all, stays where it is and keeps its block young. Weak references count as strong.
 */
#ifndef MIDDEN_GC_TRACE_SCAVENGE_H
#define MIDDEN_GC_TRACE_SCAVENGE_H

#include "gc/heap/heap.h"

struct gc_scavenge_plan {
    struct gc_range promotion_window; /* the unused end of an old block; may be empty */
    size_t survivor_blocks;           /* the capacity of the survivor space */
    size_t expected_bytes;            /* a guess at what will be copied */
};

struct gc_scavenge_result {
    struct gc_range promotion_window;
    size_t survivor_bytes; /* copied, and still young */
    size_t promoted_bytes; /* copied, or tenured in place */
    size_t retained_bytes; /* left in place, and still young */
    size_t retained_blocks;
    size_t scanned_cards;
    bool promotion_failed;
    bool was_parallel;
};

/* Leaves the heap whole in every case, with exactly those cards dirty that may refer to young
 * objects. */
struct gc_scavenge_result gc_scavenge(struct gc_heap *heap, struct gc_scavenge_plan plan);

#endif
