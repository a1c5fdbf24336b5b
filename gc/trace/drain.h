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
 * processor prefetches by itself, and the queue only costs. So by default the loop samples how far
 * it jumps every so often, and prefetches for a while if the objects are scattered. Unlike in the
 * paper's best variant, marks are at the side, since a cell has no header: an edge therefore takes
 * two prefetches.
 */
#ifndef MIDDEN_GC_TRACE_DRAIN_H
#define MIDDEN_GC_TRACE_DRAIN_H

#include "gc/trace/marking.h"

enum {
    GC_QUEUE_CAPACITY = 2 * GC_LONGEST_PREFETCH,

    /* For prefetching as needed. */
    GC_CACHED_BYTES = 4 << 20, /* less live data than this is taken to be in the caches */
    GC_SAMPLED_ENTRIES = 160,
    GC_NEIGHBOURHOOD_BYTES = 1024,
    GC_RECENT_NEIGHBOURHOODS = 8,
    GC_JUMPS_IF_SCATTERED = 5,
    GC_BYTES_PER_SAMPLE = 128 * 1024,
    GC_USUAL_PREFETCH = 16,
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

GC_ALWAYS_INLINE size_t gc_mark_through_queue(struct gc_marker *marker, size_t distance,
                                              size_t quota)
{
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

GC_ALWAYS_INLINE bool gc_is_recent(const uintptr_t *recent, uintptr_t neighbourhood)
{
    return recent[neighbourhood % GC_RECENT_NEIGHBOURHOODS] == neighbourhood;
}

/* Marks for a moment without prefetching, and tells whether that jumped about in memory. */
GC_ALWAYS_INLINE bool gc_sample_is_scattered(struct gc_marker *marker, size_t *bytes)
{
    uintptr_t recent[GC_RECENT_NEIGHBOURHOODS] = {0};
    size_t jumps = 0;
    for (size_t i = 0; i < GC_SAMPLED_ENTRIES && marker->top != marker->bottom; i++) {
        const gc_word entry = *--marker->top;
        const uintptr_t neighbourhood = entry / GC_NEIGHBOURHOOD_BYTES;
        jumps += !gc_is_recent(recent, neighbourhood) && !gc_is_recent(recent, neighbourhood + 1) &&
                 !gc_is_recent(recent, neighbourhood - 1);
        recent[neighbourhood % GC_RECENT_NEIGHBOURHOODS] = neighbourhood;
        *bytes += gc_scan_entry(marker, entry);
    }
    return jumps >= GC_JUMPS_IF_SCATTERED;
}

/* `bytes` are those that the tracer has not been told of yet. */
GC_ALWAYS_INLINE size_t gc_choose_distance(struct gc_marker *marker, size_t *bytes)
{
    struct gc_tracer *tracer = marker->tracer;
    const size_t scanned = tracer->live_bytes + *bytes;
    if (scanned >= tracer->next_sample) {
        tracer->next_sample = scanned + GC_BYTES_PER_SAMPLE;
        tracer->finds_scattered =
            gc_max(scanned, tracer->heap->latest.used_bytes) >= GC_CACHED_BYTES &&
            gc_sample_is_scattered(marker, bytes);
    }
    return tracer->finds_scattered ? GC_USUAL_PREFETCH : 0;
}

GC_ALWAYS_INLINE size_t gc_mark_at_distance(struct gc_marker *marker, size_t distance, size_t quota)
{
    return distance ? gc_mark_through_queue(marker, distance, quota)
                    : gc_mark_from_stack(marker, quota);
}

/* The queue changes the order of the trace, and so the layout of copies. Therefore a trace that
 * moves objects prefetches only if it is told to. */
GC_ALWAYS_INLINE size_t gc_mark_with_prefetching(struct gc_marker *marker, size_t quota)
{
    const bool as_needed =
        marker->tracer->heap->options[GC_PREFETCH_DISTANCE] == GC_PREFETCH_AS_NEEDED;
    const size_t fixed = as_needed ? 0 : gc_setting(marker->tracer->heap, GC_PREFETCH_DISTANCE);
    if (marker->policy->relocate)
        return gc_mark_at_distance(marker, fixed, quota);
    size_t bytes = 0;
    while (gc_may_pop(marker, bytes, quota)) {
        const size_t distance = as_needed ? gc_choose_distance(marker, &bytes) : fixed;
        bytes += gc_mark_at_distance(marker, distance,
                                     gc_min(gc_excess(quota, bytes), GC_BYTES_PER_SAMPLE));
    }
    return bytes;
}

GC_ALWAYS_INLINE void gc_mark_in_manner(struct gc_tracer *tracer,
                                        const struct gc_trace_policy *policy,
                                        struct gc_manner manner, size_t quota)
{
    struct gc_marker marker = gc_open_marker(tracer, policy, manner);
    const size_t bytes = gc_mark_with_prefetching(&marker, quota);
    gc_close_marker(&marker);
    tracer->live_bytes += bytes;
}

/* Turns the option `enqueue` into a constant. */
GC_ALWAYS_INLINE void gc_mark_as_configured(struct gc_tracer *tracer,
                                            const struct gc_trace_policy *policy, bool shares,
                                            size_t quota)
{
    if (gc_setting(tracer->heap, GC_ENQUEUE) == GC_ENQUEUE_EDGE)
        gc_mark_in_manner(tracer, policy, (struct gc_manner){true, shares}, quota);
    else
        gc_mark_in_manner(tracer, policy, (struct gc_manner){false, shares}, quota);
}

/* Marks all that the stack leads to, on this thread. */
GC_ALWAYS_INLINE void gc_drain(struct gc_tracer *tracer, const struct gc_trace_policy *policy)
{
    gc_mark_as_configured(tracer, policy, false, GC_NO_QUOTA);
}

/* The same, but it returns once it has scanned `quota` bytes: true if there is more to do. */
GC_ALWAYS_INLINE bool gc_drain_some(struct gc_tracer *tracer, const struct gc_trace_policy *policy,
                                    size_t quota)
{
    gc_mark_as_configured(tracer, policy, false, quota);
    return !gc_worklist_is_empty(&tracer->stack);
}

#endif
