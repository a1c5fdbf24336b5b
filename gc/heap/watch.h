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

/* Returns the object's size. */
static inline size_t gc_watch_object(const struct gc_space *space, gc_word *object)
{
    const size_t bytes = gc_object_bytes(object);
    uint8_t *metadata = gc_metadata_of(space, (uintptr_t)object);
    if (!gc_is_header(object[0])) {
        metadata[0] |= GC_WATCHED;
    } else if (gc_header_layout(object[0]) != GC_LAYOUT_BYTES) {
        gc_word *padding = gc_object_slots(object).end;
        if ((uintptr_t)padding % GC_GRANULE_SIZE)
            *padding = 0;
        for (size_t i = 0; i < bytes / GC_GRANULE_SIZE; i++)
            metadata[i] |= GC_WATCHED;
    }
    return bytes;
}

/* Watches every object of the map, and gives it `old_bits` too. */
void gc_watch_all_objects(struct gc_heap *heap, uint8_t old_bits);

/* Clears every watch, and `old_bits` too. */
void gc_unwatch_all_objects(struct gc_heap *heap, uint8_t old_bits);

#endif
