/* gc/trace/slices.h: a long vector as several items of work, which threads can share. */
#ifndef MIDDEN_GC_TRACE_SLICES_H
#define MIDDEN_GC_TRACE_SLICES_H

#include "gc/base/worklist.h"
#include "gc/heap/object.h"

/* An item is the address of the first slot, with a bit that no reference has. */
enum {
    GC_SLICE_BIT = 2,
    GC_SLICE_SLOTS = 256,
    GC_SLICE_BYTES = GC_SLICE_SLOTS * sizeof(gc_word),
};

static inline bool gc_is_slice(gc_word item)
{
    return item & GC_SLICE_BIT;
}

static inline struct gc_slots gc_slots_of_slice(gc_word item)
{
    gc_word *first = (gc_word *)(item - GC_SLICE_BIT);
    return (struct gc_slots){first, first + GC_SLICE_SLOTS};
}

/* Returns the slots that it has left for the caller. `top` is as for gc_push_at(). */
GC_ALWAYS_INLINE struct gc_slots gc_stack_slices(struct gc_worklist *stack, gc_word **top,
                                                 struct gc_slots slots)
{
    while (slots.end - slots.first > GC_SLICE_SLOTS &&
           gc_push_at(stack, top, (gc_word)(slots.end - GC_SLICE_SLOTS) + GC_SLICE_BIT))
        slots.end -= GC_SLICE_SLOTS;
    return slots;
}

#endif
