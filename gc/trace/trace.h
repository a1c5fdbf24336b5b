/* gc/trace/trace.h: the complete trace, and the marking loop that each collector specialises.
 *
 * An object is marked when it is first seen, and scanned when it comes off the stack. A collector
 * states what else is to happen in a constant policy, and wraps gc_drain() around it: the compiler
 * then makes a loop with those steps inlined, and without the ones that are absent.
 */
#ifndef MIDDEN_GC_TRACE_TRACE_H
#define MIDDEN_GC_TRACE_TRACE_H

#include "gc/heap/heap.h"
#include "gc/trace/roots.h"

#define GC_ALWAYS_INLINE __attribute__((always_inline)) static inline

struct gc_tracer;

/* Either step may be NULL. */
struct gc_trace_policy {
    /* For a reference to an unmarked object, which may have been copied already: returns where the
     * object is to be from now on. */
    gc_word (*relocate)(struct gc_tracer *tracer, gc_word reference);

    /* Once for each live object, at its final address. */
    void (*note_survivor)(struct gc_tracer *tracer, gc_word *object, size_t bytes);
};

/* Ephemerons whose key has not been reached, by key. See trace/weak.c. */
struct gc_waiting_room {
    struct gc_address_map first_by_key;
    struct gc_worklist links;
};

/* All that one marking thread changes, apart from marks and slots. */
struct gc_tracer {
    struct gc_visitor visitor;
    struct gc_heap *heap;
    const struct gc_trace_policy *policy;
    struct gc_worklist stack;
    struct gc_worklist weak_objects; /* all that were reached, ephemerons too */
    struct gc_worklist ephemerons;   /* those whose key is to be looked at */
    struct gc_waiting_room waiting;
    size_t live_bytes;
    bool overflowed; /* some list lacks an entry, which only a walk over the heap can find */
};

typedef void gc_drain_function(struct gc_tracer *tracer);

/* Marks exactly the live objects, settles weak objects and finalizers, and sets `used_bytes`.
 * `drain` is gc_drain() with the same policy. */
void gc_trace(struct gc_heap *heap, const struct gc_trace_policy *policy, gc_drain_function *drain);

/* The same with an empty policy. */
void gc_trace_in_place(struct gc_heap *heap);

void gc_push_on_full_stack(struct gc_tracer *tracer, gc_word reference);
void gc_defer_weak_object(struct gc_tracer *tracer, gc_word *object);

/* The loop's own copy of what it needs. A store to a metadata byte may alias anything in memory, so
 * only a local whose address stays private can remain in registers. */
struct gc_marker {
    struct gc_tracer *tracer;
    uintptr_t metadata;
    gc_word *bottom, *top, *end;
};

GC_ALWAYS_INLINE struct gc_marker gc_open_marker(struct gc_tracer *tracer)
{
    const struct gc_worklist *stack = &tracer->stack;
    return (struct gc_marker){tracer, tracer->heap->space.metadata, stack->items, stack->top,
                              stack->end};
}

GC_ALWAYS_INLINE void gc_close_marker(const struct gc_marker *marker)
{
    marker->tracer->stack.top = marker->top;
}

GC_ALWAYS_INLINE void gc_mark_slot(struct gc_marker *marker, const struct gc_trace_policy *policy,
                                   gc_word *slot)
{
    gc_word word = *slot;
    if (!gc_is_reference(word))
        return;
    uint8_t *state = gc_metadata_at(marker->metadata, (void *)word);
    if (*state & GC_MARKED)
        return;
    if (policy->relocate) {
        word = *slot = policy->relocate(marker->tracer, word);
        state = gc_metadata_at(marker->metadata, (void *)word);
        if (*state & GC_MARKED)
            return;
    }
    *state |= GC_MARKED;
    if (__builtin_expect(marker->top != marker->end, 1)) {
        *marker->top++ = word;
    } else {
        gc_close_marker(marker);
        gc_push_on_full_stack(marker->tracer, word);
        *marker = gc_open_marker(marker->tracer);
    }
}

/* Returns the object's size. */
GC_ALWAYS_INLINE size_t gc_scan_object(struct gc_marker *marker,
                                       const struct gc_trace_policy *policy, gc_word *object)
{
    const gc_word first = object[0];
    if (!gc_is_header(first)) {
        /* Data is mostly built from the leaves up. Going on with the higher child then walks down
         * through memory, which the processor prefetches, and finishes an element before the rest
         * of its list, which keeps the stack shallow. */
        if (first > object[1]) {
            gc_mark_slot(marker, policy, &object[1]);
            gc_mark_slot(marker, policy, &object[0]);
        } else {
            gc_mark_slot(marker, policy, &object[0]);
            gc_mark_slot(marker, policy, &object[1]);
        }
        return GC_GRANULE_BYTES;
    }
    if (__builtin_expect(gc_header_layout(first) == GC_LAYOUT_WORDS, 1)) {
        const gc_word *last = object + gc_header_length(first);
        for (gc_word *slot = object + 1; slot <= last; slot++)
            gc_mark_slot(marker, policy, slot);
    } else if (gc_header_layout(first) != GC_LAYOUT_BYTES) {
        gc_defer_weak_object(marker->tracer, object);
    }
    return gc_header_object_bytes(first);
}

GC_ALWAYS_INLINE void gc_drain(struct gc_tracer *tracer, const struct gc_trace_policy *policy)
{
    struct gc_marker marker = gc_open_marker(tracer);
    size_t live_bytes = 0;
    while (marker.top != marker.bottom) {
        gc_word *object = gc_address_of(*--marker.top);
        const size_t bytes = gc_scan_object(&marker, policy, object);
        live_bytes += bytes;
        if (policy->note_survivor)
            policy->note_survivor(tracer, object, bytes);
    }
    gc_close_marker(&marker);
    tracer->live_bytes += live_bytes;
}

#endif
