/* gc/trace/prefetch.h: hints for the loops that copy or count, which mostly wait for memory. */
#ifndef MIDDEN_GC_TRACE_PREFETCH_H
#define MIDDEN_GC_TRACE_PREFETCH_H

#include "gc/heap/object.h"

enum {
    GC_STRIDE_BYTES = 256,   /* how far ahead a loop that goes through memory in order looks */
    GC_LOOKAHEAD = 8,        /* and one that goes through a log, in items */
    GC_PREFETCHED_SLOTS = 6, /* of a survivor */
};

/* The object and its side byte. `metadata` is the space's. */
static inline void gc_prefetch_object(uintptr_t metadata, gc_word reference)
{
    __builtin_prefetch((const void *)reference);
    __builtin_prefetch(gc_metadata_at(metadata, (const void *)reference));
}

/* What some slots refer to. A harmless address stands in for an immediate, since that costs less
 * than a branch that cannot be predicted. */
static inline void gc_prefetch_referents(uintptr_t metadata, const gc_word *slots, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const gc_word word = __atomic_load_n(&slots[i], __ATOMIC_RELAXED);
        gc_prefetch_object(metadata, gc_is_reference(word) ? word : (gc_word)slots);
    }
}

static inline bool gc_are_near(gc_word one, gc_word other)
{
    const size_t reach = 2 * (size_t)GC_STRIDE_BYTES;
    return one - other + reach < 2 * reach;
}

/* Data is mostly built from the leaves up, so what a new object leads to lies just below it. */
static inline void gc_prefetch_below(uintptr_t metadata, gc_word reference)
{
    __builtin_prefetch((const void *)(reference - GC_STRIDE_BYTES));
    gc_prefetch_object(metadata, reference - 2 * (size_t)GC_STRIDE_BYTES);
}

#endif
