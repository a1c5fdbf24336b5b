/* gc/heap/watch.h: making old objects trip the write barrier.
 *
 * A barrier that logs a whole granule may read both its words as slots: a header is no reference,
 * and an object's padding is cleared when it is watched.
 */
#ifndef MIDDEN_GC_HEAP_WATCH_H
#define MIDDEN_GC_HEAP_WATCH_H

#include "gc/heap/heap.h"

static inline struct gc_slots gc_granule_slots(gc_word *granule)
{
    return (struct gc_slots){granule, granule + GC_GRANULE_SIZE / sizeof(gc_word)};
}

static inline struct gc_range gc_granule_range(const gc_word *granule)
{
    return (struct gc_range){(uintptr_t)granule, (uintptr_t)granule + GC_GRANULE_SIZE};
}

/* For an object with a header and slots, whose first granule is watched. */
static inline void gc_watch_further_granules(uintptr_t metadata, gc_word *object)
{
    const size_t length = gc_header_length(object[0]);
    uint8_t *states = gc_metadata_at(metadata, object);
    if (length % 2 == 0)
        object[length + 1] = 0;
    for (size_t i = length / 2; i > 0; i--)
        gc_set_state(&states[i], GC_WATCHED);
}

/* Watches every object of the map, and gives it `old_bits` too. */
void gc_watch_all_objects(struct gc_heap *heap, uint8_t old_bits);

/* Clears every watch, and `old_bits` too. */
void gc_unwatch_all_objects(struct gc_heap *heap, uint8_t old_bits);

#endif
