/* gc/trace/marking.h: the marking loop. In its plainest form it is this:
 *
 *     while (the stack is not empty) {                 gc_mark_from_stack()
 *         object = pop(stack);
 *         for (each slot of the object) {              gc_scan_object()
 *             if (!is_reference(*slot))                gc_mark_slot()
 *                 continue;
 *             if (!is_marked(*slot)) {                 gc_test_and_mark()
 *                 set_mark(*slot);
 *                 push(stack, *slot);                  gc_stack_entry()
 *             }
 *         }
 *     }
 *
 * The roots go through gc_mark_slot() first. When the stack is empty, all that they reach is
 * marked.
 *
 * The functions below are those lines, from the innermost out. They have two kinds of addition,
 * both constant, so that the compiler leaves out those that are not wanted: the steps of a
 * collector's policy (tracer.h), and the manners that the options choose (drain.h).
 */
#ifndef MIDDEN_GC_TRACE_MARKING_H
#define MIDDEN_GC_TRACE_MARKING_H

#include "gc/trace/slices.h"
#include "gc/trace/tracer.h"

/* An entry of the stack is an address with one of these in its low bits. */
enum gc_entry_kind {
    GC_ENTRY_SLOT, /* an edge whose object may move: the slot, which must then be changed */
    GC_ENTRY_NODE, /* a marked object: its reference, as it is */
    GC_ENTRY_SLICE = GC_SLICE_BIT, /* a part of a long vector, which workers can thus share */
    GC_ENTRY_REFERENT,             /* an edge whose object stays: the reference */
};

enum {
    GC_ENTRY_KIND_MASK = 3
};

/* In place of the bytes that the loop may scan before it returns. */
#define GC_NO_QUOTA SIZE_MAX

/* The variant of the loop. Like the policy it is constant, so that each is compiled apart. */
struct gc_manner {
    bool stacks_edges;
    bool shares; /* other workers mark too, so it slices long vectors for them */
};

/* The loop's own copy of what it needs. A store to a metadata byte may alias anything in memory, so
 * only a local whose address stays private can remain in registers. */
struct gc_marker {
    struct gc_tracer *tracer;
    const struct gc_trace_policy *policy;
    struct gc_manner manner;
    uintptr_t metadata, blocks; /* both biased, so that an address indexes them */
    gc_word *bottom, *top, *end;
};

GC_ALWAYS_INLINE struct gc_marker gc_open_marker(struct gc_tracer *tracer,
                                                 const struct gc_trace_policy *policy,
                                                 struct gc_manner manner)
{
    const struct gc_worklist *stack = &tracer->stack;
    const struct gc_space *space = &tracer->heap->space;
    const uintptr_t blocks =
        (uintptr_t)space->blocks - space->base / GC_BLOCK_BYTES * sizeof *space->blocks;
    return (struct gc_marker){tracer, policy,       manner,     space->metadata,
                              blocks, stack->items, stack->top, stack->end};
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

/* ---- Marking --------------------------------------------------------------------------------- */

/* Workers read first, or their stores would take the cache line from each other. */
GC_ALWAYS_INLINE void gc_mark_block_of(const struct gc_marker *marker, gc_word reference)
{
    bool *mark = &((struct gc_block *)marker->blocks)[reference / GC_BLOCK_BYTES].is_marked;
    if (!marker->manner.shares || !__atomic_load_n(mark, __ATOMIC_RELAXED))
        __atomic_store_n(mark, true, __ATOMIC_RELAXED);
}

/* Marks the object that `*reference` refers to; false if it was marked already. `slot`, where that
 * was read, is used only if the object moves. Two workers may both find it unmarked: see
 * parallel_marking.c. */
GC_ALWAYS_INLINE bool gc_test_and_mark(const struct gc_marker *marker, gc_word *slot,
                                       gc_word *reference)
{
    GC_ASSERT(gc_is_reference(*reference), "only a reference leads to an object");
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
    if (marker->policy->marks_blocks)
        gc_mark_block_of(marker, *reference);
    return true;
}

GC_ALWAYS_INLINE gc_word gc_make_edge(const struct gc_marker *marker, const gc_word *slot,
                                      gc_word reference)
{
    return marker->policy->relocate ? (gc_word)slot | GC_ENTRY_SLOT
                                    : reference + (GC_ENTRY_REFERENT - GC_ENTRY_NODE);
}

GC_ALWAYS_INLINE bool gc_is_edge(const struct gc_marker *marker, gc_word entry)
{
    const enum gc_entry_kind kind = marker->policy->relocate ? GC_ENTRY_SLOT : GC_ENTRY_REFERENT;
    return marker->manner.stacks_edges && (entry & GC_ENTRY_KIND_MASK) == kind;
}

GC_ALWAYS_INLINE gc_word gc_follow_edge(const struct gc_marker *marker, gc_word edge)
{
    return marker->policy->relocate ? *(gc_word *)edge : edge - (GC_ENTRY_REFERENT - GC_ENTRY_NODE);
}

GC_ALWAYS_INLINE void gc_mark_slot(struct gc_marker *marker, gc_word *slot)
{
    gc_word word = *slot;
    if (!gc_is_reference(word))
        return;
    if (marker->manner.stacks_edges && gc_stack_entry(marker, gc_make_edge(marker, slot, word)))
        return;
    if (gc_test_and_mark(marker, slot, &word) && !gc_stack_entry(marker, word))
        gc_leave_unscanned(marker->tracer, gc_address_of(word));
}

/* ---- Scanning: each function returns the bytes that it has dealt with ------------------------ */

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

GC_ALWAYS_INLINE size_t gc_note_scanned(const struct gc_marker *marker, gc_word *object,
                                        size_t bytes)
{
    if (marker->policy->note_survivor)
        marker->policy->note_survivor(marker->tracer, object, bytes);
    return bytes;
}

GC_ALWAYS_INLINE size_t gc_scan_entry(struct gc_marker *marker, gc_word entry)
{
    gc_word reference = entry;
    /* The commonest entry, which its tag alone tells from all others. */
    if (__builtin_expect((entry & GC_TAG_MASK) == GC_TAG_CELL, 1)) {
        gc_word *cell = (gc_word *)(entry - GC_TAG_CELL);
        return gc_note_scanned(marker, cell, gc_scan_cell(marker, cell));
    }
    if (gc_is_edge(marker, entry)) {
        reference = gc_follow_edge(marker, entry);
        if (!gc_test_and_mark(marker, (gc_word *)entry, &reference))
            return 0;
    } else if (marker->manner.shares && __builtin_expect(entry & GC_ENTRY_SLICE, 0)) {
        return gc_scan_slice(marker, (gc_word *)(entry - GC_ENTRY_SLICE));
    }
    gc_word *object = gc_address_of(reference);
    return gc_note_scanned(marker, object, gc_scan_object(marker, object));
}

/* ---- The loop -------------------------------------------------------------------------------- */

GC_ALWAYS_INLINE bool gc_may_pop(const struct gc_marker *marker, size_t bytes, size_t quota)
{
    const bool is_unlimited = __builtin_constant_p(quota) && quota == GC_NO_QUOTA;
    return marker->top != marker->bottom && (is_unlimited || bytes < quota);
}

GC_ALWAYS_INLINE size_t gc_mark_from_stack(struct gc_marker *marker, size_t quota)
{
    size_t bytes = 0;
    while (gc_may_pop(marker, bytes, quota))
        bytes += gc_scan_entry(marker, *--marker->top);
    return bytes;
}

#endif
