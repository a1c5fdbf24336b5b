/* gc/heap/free_list.h: holes between survivors, threaded through the holes themselves.
 *
 * A hole is handed out whole, as a window to bump through. Holes wait in a queue in the order in
 * which a sweep found them, so that objects made together lie together. One that is too small when
 * its turn comes goes onto a list for its size, and those lists serve first. Free blocks come last,
 * which saves them for objects that need them.
 *
 * Invariants, checked by gc_verify_free_list():
 *   vacant   A hole lies within one small block, overlaps no object, and has clear metadata.
 *   unswept  Neither a hole nor the window lies in a block that waits for a lazy sweep, which would
 *            find that memory a second time. So no free block becomes a window while any waits.
 */
#ifndef MIDDEN_GC_HEAP_FREE_LIST_H
#define MIDDEN_GC_HEAP_FREE_LIST_H

#include "gc/heap/invariants.h"
#include "gc/heap/yield.h"

enum {
    GC_HOLE_QUEUE = 12, /* the class of the queue; before it is one for each power of two */
    GC_HOLE_CLASSES
};

struct gc_hole {
    struct gc_hole *next;
    size_t bytes;
};

struct gc_free_list {
    struct gc_hole *holes[GC_HOLE_CLASSES]; /* class N has at least 2^N granules */
    struct gc_hole *last[GC_HOLE_CLASSES];  /* of each class that has a hole */
    unsigned stocked_classes;               /* bit N is set if class N has a hole */
    size_t hole_count;
    size_t bytes;
    size_t smallest_hole; /* in bytes; lesser gaps lie unused */

    /* The small blocks in [next_unswept, end_unswept) wait for a lazy sweep. */
    size_t next_unswept, end_unswept;
    size_t lazily_swept_blocks; /* since the latest collection */
    size_t gap_bytes; /* between that collection's survivors, less the holes found since */
};

/* Small holes cost more in refills than they are worth, until memory is tight. */
static inline size_t gc_smallest_hole(enum gc_pressure pressure)
{
    return pressure == GC_TIGHT ? GC_GRANULE_SIZE : 4 * GC_GRANULE_SIZE;
}

static inline struct gc_free_list gc_make_free_list(enum gc_pressure pressure)
{
    return (struct gc_free_list){.smallest_hole = gc_smallest_hole(pressure)};
}

void gc_add_hole(struct gc_free_list *list, struct gc_range hole);

/* Adds the gaps between the objects of a block, none of which may be on the list yet. */
void gc_gather_holes(const struct gc_space *space, struct gc_free_list *list, size_t block);

/* Makes the list anew from the gaps of a heap in the neutral state. */
struct gc_yield gc_list_all_holes(const struct gc_space *space, struct gc_free_list *list,
                                  size_t live_bytes, enum gc_pressure pressure);

/* Adds the holes of `other`, which is not to be used again. */
void gc_merge_free_lists(struct gc_free_list *list, const struct gc_free_list *other);

/* A hole or a free block, as a collector's `refill` returns it. */
struct gc_range gc_refill_from_free_list(struct gc_heap *heap, struct gc_free_list *list,
                                         size_t bytes, struct gc_range leftover);

void gc_verify_free_list(struct gc_verifier *verifier, const struct gc_free_list *list,
                         struct gc_range window);
void gc_report_free_list(const struct gc_free_list *list, gc_figure_function *report,
                         void *context);

#endif
