/* gc/heap/free_list.h: holes between survivors, threaded through the holes themselves.
 *
 * There is a list for each power of two. A hole is handed out whole, as a window to bump through;
 * the smallest go first, which saves the free blocks for objects that need them.
 *
 * Invariant, checked by gc_verify_free_list():
 *   vacant  A hole lies within one small block, overlaps no object, and has clear metadata.
 */
#ifndef MIDDEN_GC_HEAP_FREE_LIST_H
#define MIDDEN_GC_HEAP_FREE_LIST_H

#include "gc/heap/heap.h"

enum {
    GC_HOLE_CLASSES = 12
};

struct gc_hole {
    struct gc_hole *next;
    size_t bytes;
};

struct gc_free_list {
    struct gc_hole *holes[GC_HOLE_CLASSES]; /* class N has at least 2^N granules */
    unsigned stocked_classes;               /* bit N is set if class N has a hole */
    size_t hole_count;
    size_t bytes;
};

void gc_add_hole(struct gc_free_list *list, struct gc_range hole);

/* Smaller holes cost more in refills than they are worth, until memory is tight. */
static inline size_t gc_smallest_hole(const struct gc_heap *heap)
{
    return heap->sizing.tight ? GC_GRANULE_BYTES : 4 * GC_GRANULE_BYTES;
}

/* The effort of a complete trace that keeps holes down to gc_smallest_hole(). */
static inline enum gc_effort gc_effort_of_sweep(const struct gc_heap *heap)
{
    return heap->sizing.tight ? GC_EFFORT_LAST_RESORT : GC_EFFORT_COMPLETE;
}

/* Erases what is unmarked from every block, and makes the list anew from what is then free. */
void gc_sweep(struct gc_heap *heap, struct gc_free_list *list);

/* These serve as the operations of a collector whose state begins with its free list. */
void gc_adopt_with_free_list(struct gc_heap *heap);
struct gc_range gc_refill_from_free_list(struct gc_heap *heap, size_t bytes,
                                         struct gc_range leftover);
void gc_verify_free_list(struct gc_heap *heap, struct gc_verifier *verifier);
void gc_report_free_list(const struct gc_heap *heap, gc_figure_function *report, void *context);

#endif
