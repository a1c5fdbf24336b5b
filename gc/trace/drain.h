/* gc/trace/drain.h: the marking loop as a collector's policy and the options shape it.
 *
 * A collector states what is to happen besides marking in a constant policy, and wraps gc_drain()
 * around it: the compiler then makes a loop with those steps inlined, and without the absent ones.
 *
 * Two options shape the loop (Garner, Blackburn and Frampton, 2007). With `enqueue` set to node, an
 * object is marked when it is first seen, and scanned when it comes off the stack. With edge, every
 * reference is stacked unexamined (or its slot, if the object may move), and its object is marked
 * and scanned in one go. That is more traffic on the stack, but both of an object's cache misses,
 * for its mark and for its contents, then come at a moment that is known in advance.
 *
 * A stack gives no notice of what comes off it next. So with a `prefetch-distance`, entries pass
 * from the stack through a short queue, and are prefetched as they enter it (Cher, Hosking and
 * Vijaykumar, 2004). That pays when the heap is in no order. When it is in allocation order the
 * processor prefetches by itself, and the queue only costs. Unlike in the paper's best variant,
 * marks are at the side, since a cell has no header: an edge therefore takes two prefetches.
 */
#ifndef MIDDEN_GC_TRACE_DRAIN_H
#define MIDDEN_GC_TRACE_DRAIN_H

#include "gc/trace/marking.h"

enum {
    GC_QUEUE_CAPACITY = 2 * GC_LONGEST_PREFETCH
};

GC_ALWAYS_INLINE void gc_prefetch_entry(const struct gc_marker *marker, gc_word entry)
{
    if (gc_is_edge(marker, entry)) {
        const void *object = (void *)gc_follow_edge(marker, entry);
        __builtin_prefetch(gc_metadata_at(marker->metadata, object), 1);
        __builtin_prefetch(object);
    } else {
        __builtin_prefetch((void *)entry);
    }
}

GC_ALWAYS_INLINE size_t gc_mark_through_queue(struct gc_marker *marker, size_t quota)
{
    const size_t distance = gc_setting(marker->tracer->heap, GC_PREFETCH_DISTANCE);
    gc_word queue[GC_QUEUE_CAPACITY];
    size_t bytes = 0;
    for (size_t oldest = 0, next = 0;; oldest++) {
        while (next - oldest <= distance && gc_may_pop(marker, bytes, quota)) {
            const gc_word entry = *--marker->top;
            gc_prefetch_entry(marker, entry);
            queue[next++ % GC_QUEUE_CAPACITY] = entry;
        }
        if (oldest == next)
            return bytes;
        bytes += gc_scan_entry(marker, queue[oldest % GC_QUEUE_CAPACITY]);
    }
}

GC_ALWAYS_INLINE void gc_mark_in_manner(struct gc_tracer *tracer,
                                        const struct gc_trace_policy *policy,
                                        struct gc_manner manner, size_t quota)
{
    struct gc_marker marker = gc_open_marker(tracer, policy, manner);
    const size_t bytes = manner.prefetches ? gc_mark_through_queue(&marker, quota)
                                           : gc_mark_from_stack(&marker, quota);
    gc_close_marker(&marker);
    tracer->live_bytes += bytes;
}

/* Turns the options into constants. */
GC_ALWAYS_INLINE void gc_mark_as_configured(struct gc_tracer *tracer,
                                            const struct gc_trace_policy *policy, bool shares,
                                            size_t quota)
{
    const bool edges = gc_setting(tracer->heap, GC_ENQUEUE) == GC_ENQUEUE_EDGE;
    const bool prefetches = gc_setting(tracer->heap, GC_PREFETCH_DISTANCE) > 0;
    if (edges && prefetches)
        gc_mark_in_manner(tracer, policy, (struct gc_manner){true, true, shares}, quota);
    else if (edges)
        gc_mark_in_manner(tracer, policy, (struct gc_manner){true, false, shares}, quota);
    else if (prefetches)
        gc_mark_in_manner(tracer, policy, (struct gc_manner){false, true, shares}, quota);
    else
        gc_mark_in_manner(tracer, policy, (struct gc_manner){false, false, shares}, quota);
}

/* Marks all that the stack leads to, on this thread. */
GC_ALWAYS_INLINE void gc_drain(struct gc_tracer *tracer, const struct gc_trace_policy *policy)
{
    gc_mark_as_configured(tracer, policy, false, SIZE_MAX);
}

#endif
