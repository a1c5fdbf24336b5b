/* gc/trace/marking.h: the marking loop, which each collector specialises.
 *
 * A collector states what is to happen besides marking in a constant policy, and wraps gc_drain()
 * around it: the compiler then makes a loop with those steps inlined, and without the absent ones.
 *
 * Two options shape the loop (Garner, Blackburn and Frampton, 2007). With `enqueue` set to node, an
 * object is marked when it is first seen, and scanned when it comes off the stack. With edge, every
 * slot that holds a reference is stacked unexamined, and its object is marked and scanned in one
 * go. That is more traffic on the stack, but both of an object's cache misses, for its mark and
 * for its contents, then come at a moment that is known in advance.
 *
 * A stack gives no notice of what comes off it next. So with a `prefetch-distance`, entries pass
 * from the stack through a short queue, and are prefetched as they enter it (Cher, Hosking and
 * Vijaykumar, 2004). That pays when the heap is in no order. When it is in allocation order the
 * processor prefetches by itself, and the queue only costs. Unlike in the paper's best variant,
 * marks are at the side, since a cell has no header: an edge therefore takes two prefetches.
 */
#ifndef MIDDEN_GC_TRACE_MARKING_H
#define MIDDEN_GC_TRACE_MARKING_H

#include "gc/trace/tracer.h"

#ifdef __OPTIMIZE__
#define GC_ALWAYS_INLINE __attribute__((always_inline)) static inline
#else /* With nothing folded away, the copies would come to megabytes. */
#define GC_ALWAYS_INLINE static inline
#endif

/* An entry of the stack is an address with one of these in its low bits. */
enum gc_entry_kind {
    GC_ENTRY_EDGE,  /* a slot whose object may be unmarked */
    GC_ENTRY_NODE,  /* a marked object: its reference, as it is */
    GC_ENTRY_SLICE, /* GC_SLICE_SLOTS slots of a long vector, which workers can thus share */
};

enum {
    GC_ENTRY_KIND_MASK = 3,
    GC_SLICE_SLOTS = 256,
    GC_SLICE_BYTES = GC_SLICE_SLOTS * sizeof(gc_word),
    GC_QUEUE_CAPACITY = 2 * GC_LONGEST_PREFETCH,
};

/* The variant of the loop. Like the policy it is constant, so that each is compiled apart. */
struct gc_manner {
    bool stacks_edges;
    bool prefetches;
    bool shares; /* it slices long vectors, and stops after a quota of bytes */
};

/* The loop's own copy of what it needs. A store to a metadata byte may alias anything in memory, so
 * only a local whose address stays private can remain in registers. */
struct gc_marker {
    struct gc_tracer *tracer;
    const struct gc_trace_policy *policy;
    struct gc_manner manner;
    uintptr_t metadata;
    gc_word *bottom, *top, *end;
};

GC_ALWAYS_INLINE struct gc_marker gc_open_marker(struct gc_tracer *tracer,
                                                 const struct gc_trace_policy *policy,
                                                 struct gc_manner manner)
{
    const struct gc_worklist *stack = &tracer->stack;
    return (struct gc_marker){tracer,       policy,     manner,    tracer->heap->space.metadata,
                              stack->items, stack->top, stack->end};
}

GC_ALWAYS_INLINE void gc_close_marker(const struct gc_marker *marker)
{
    marker->tracer->stack.top = marker->top;
}

/* False if the stack is full and cannot grow. */
GC_ALWAYS_INLINE bool gc_stack_entry(struct gc_marker *marker, gc_word entry)
{
    if (__builtin_expect(marker->top == marker->end, 0)) {
        gc_close_marker(marker);
        if (!gc_grow_worklist(&marker->tracer->stack))
            return false;
        *marker = gc_open_marker(marker->tracer, marker->policy, marker->manner);
    }
    *marker->top++ = entry;
    return true;
}

/* ---- Marking ------------------------------------------------------------------------------- */

/* Marks the object that `*reference`, read from `slot`, refers to; false if it was marked already.
 * Two workers may both find it unmarked: see parallel_marking.c. */
GC_ALWAYS_INLINE bool gc_test_and_mark(const struct gc_marker *marker, gc_word *slot,
                                       gc_word *reference)
{
    uint8_t *state = gc_metadata_at(marker->metadata, (void *)*reference);
    uint8_t bits = __atomic_load_n(state, __ATOMIC_RELAXED);
    if (bits & GC_MARKED)
        return false;
    if (marker->policy->relocate) {
        *reference = *slot = marker->policy->relocate(marker->tracer, *reference);
        state = gc_metadata_at(marker->metadata, (void *)*reference);
        bits = *state;
        if (bits & GC_MARKED)
            return false;
    }
    __atomic_store_n(state, bits | GC_MARKED, __ATOMIC_RELAXED);
    return true;
}

GC_ALWAYS_INLINE void gc_mark_slot(struct gc_marker *marker, gc_word *slot)
{
    gc_word word = *slot;
    if (!gc_is_reference(word))
        return;
    if (marker->manner.stacks_edges && gc_stack_entry(marker, (gc_word)slot | GC_ENTRY_EDGE))
        return;
    if (gc_test_and_mark(marker, slot, &word) && !gc_stack_entry(marker, word))
        gc_leave_unscanned(marker->tracer, gc_address_of(word));
}

/* ---- Scanning: each function returns the bytes that it has dealt with ---------------------- */

GC_ALWAYS_INLINE size_t gc_scan_cell(struct gc_marker *marker, gc_word *cell)
{
    /* Data is mostly built from the leaves up. Going on with the higher child then walks down
     * through memory, which the processor prefetches, and finishes an element before the rest
     * of its list, which keeps the stack shallow. */
    if (cell[0] > cell[1]) {
        gc_mark_slot(marker, &cell[1]);
        gc_mark_slot(marker, &cell[0]);
    } else {
        gc_mark_slot(marker, &cell[0]);
        gc_mark_slot(marker, &cell[1]);
    }
    return GC_GRANULE_SIZE;
}

GC_ALWAYS_INLINE size_t gc_scan_vector(struct gc_marker *marker, gc_word *vector)
{
    size_t bytes = gc_header_object_bytes(vector[0]);
    gc_word *slot = vector + 1;
    const gc_word *end = slot + gc_header_length(vector[0]);
    while (marker->manner.shares && end - slot > GC_SLICE_SLOTS &&
           gc_stack_entry(marker, (gc_word)slot | GC_ENTRY_SLICE)) {
        slot += GC_SLICE_SLOTS;
        bytes -= GC_SLICE_BYTES;
    }
    for (; slot < end; slot++)
        gc_mark_slot(marker, slot);
    return bytes;
}

GC_ALWAYS_INLINE size_t gc_scan_slice(struct gc_marker *marker, gc_word *slots)
{
    for (size_t i = 0; i < GC_SLICE_SLOTS; i++)
        gc_mark_slot(marker, &slots[i]);
    return GC_SLICE_BYTES;
}

GC_ALWAYS_INLINE size_t gc_scan_object(struct gc_marker *marker, gc_word *object)
{
    const gc_word first = object[0];
    if (!gc_is_header(first))
        return gc_scan_cell(marker, object);
    if (__builtin_expect(gc_header_layout(first) == GC_LAYOUT_WORDS, 1))
        return gc_scan_vector(marker, object);
    if (gc_header_layout(first) != GC_LAYOUT_BYTES)
        gc_defer_weak_object(marker->tracer, object);
    return gc_header_object_bytes(first);
}

GC_ALWAYS_INLINE bool gc_is_edge(const struct gc_marker *marker, gc_word entry)
{
    return marker->manner.stacks_edges && (entry & GC_ENTRY_KIND_MASK) == GC_ENTRY_EDGE;
}

GC_ALWAYS_INLINE size_t gc_scan_entry(struct gc_marker *marker, gc_word entry)
{
    gc_word reference = entry;
    /* The commonest entry, which its tag alone tells from all others. */
    if (__builtin_expect((entry & GC_TAG_MASK) == GC_TAG_CELL, 1) && !marker->policy->note_survivor)
        return gc_scan_cell(marker, (gc_word *)(entry - GC_TAG_CELL));
    if (gc_is_edge(marker, entry)) {
        reference = *(gc_word *)entry;
        if (!gc_test_and_mark(marker, (gc_word *)entry, &reference))
            return 0;
    } else if (marker->manner.shares && __builtin_expect(entry & GC_ENTRY_SLICE, 0)) {
        return gc_scan_slice(marker, (gc_word *)(entry - GC_ENTRY_SLICE));
    }
    gc_word *object = gc_address_of(reference);
    const size_t bytes = gc_scan_object(marker, object);
    if (marker->policy->note_survivor)
        marker->policy->note_survivor(marker->tracer, object, bytes);
    return bytes;
}

/* ---- The loop ------------------------------------------------------------------------------ */

GC_ALWAYS_INLINE void gc_prefetch_entry(const struct gc_marker *marker, gc_word entry)
{
    if (gc_is_edge(marker, entry)) {
        const void *object = *(void **)entry;
        __builtin_prefetch(gc_metadata_at(marker->metadata, object), 1);
        __builtin_prefetch(object);
    } else {
        __builtin_prefetch((void *)entry);
    }
}

GC_ALWAYS_INLINE bool gc_may_pop(const struct gc_marker *marker, size_t bytes, size_t quota)
{
    if (marker->policy->gives_up && marker->policy->gives_up(marker->tracer))
        return false;
    return marker->top != marker->bottom && (!marker->manner.shares || bytes < quota);
}

GC_ALWAYS_INLINE size_t gc_mark_from_stack(struct gc_marker *marker, size_t quota)
{
    size_t bytes = 0;
    while (gc_may_pop(marker, bytes, quota))
        bytes += gc_scan_entry(marker, *--marker->top);
    return bytes;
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
