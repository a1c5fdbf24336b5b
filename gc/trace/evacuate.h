/* gc/trace/evacuate.h: opportunistic copying. What cannot move just stays. */
#ifndef MIDDEN_GC_TRACE_EVACUATE_H
#define MIDDEN_GC_TRACE_EVACUATE_H

#include <string.h>

#include "gc/heap/heap.h"
#include "gc/heap/identity.h"
#include "gc/trace/extra_pins.h"

struct gc_evacuator;

/* Returns free memory for at least `bytes`, or an empty range. */
typedef struct gc_range gc_room_finder(struct gc_heap *heap, struct gc_evacuator *evacuator,
                                       size_t bytes);

/* One copying thread's target. */
struct gc_evacuator {
    struct gc_range window;
    size_t budget; /* it takes no block once this many are in use */
    size_t copied_bytes;
    gc_room_finder *find_room; /* NULL if copies go to free blocks only */
    void *context;             /* for that function */
};

static inline struct gc_range gc_take_copy_block(struct gc_heap *heap,
                                                 const struct gc_evacuator *evacuator)
{
    return gc_acquire_blocks(&heap->space, GC_BLOCK_SMALL, 1, evacuator->budget);
}

static inline bool gc_make_copy_room(struct gc_heap *heap, struct gc_evacuator *evacuator,
                                     size_t bytes)
{
    if (gc_range_bytes(evacuator->window) >= bytes)
        return true;
    const struct gc_range room = evacuator->find_room ? evacuator->find_room(heap, evacuator, bytes)
                                                      : gc_take_copy_block(heap, evacuator);
    if (room.start)
        evacuator->window = room;
    return room.start;
}

/* Returns where the object is from now on: at the copy that it has already, at a new one, or in
 * place if it is pinned or large or there is no room. The original leaves the object map, and only
 * its first word changes. */
static inline gc_word gc_evacuate(struct gc_heap *heap, struct gc_evacuator *evacuator,
                                  gc_word reference)
{
    uint8_t *state = gc_metadata_of(&heap->space, reference);
    if (!(*state & GC_START))
        return gc_follow_forwarding(reference);
    gc_word *object = gc_address_of(reference);
    const size_t bytes = gc_object_bytes(object);
    if (*state & GC_PINNED || bytes >= GC_LARGE_OBJECT_BYTES || gc_stays_for_share(heap, object) ||
        !gc_make_copy_room(heap, evacuator, bytes))
        return reference;
    gc_word *copy = (gc_word *)evacuator->window.start;
    if (*state & GC_HASHED && !gc_carry_hash(heap, object, copy))
        return reference;

    GC_ASSERT(!*gc_metadata_of(&heap->space, (uintptr_t)copy), "a copy goes to free memory");
    memcpy(copy, object, GC_GRANULE_SIZE);
    if (bytes > GC_GRANULE_SIZE)
        memcpy(copy + 2, object + 2, bytes - GC_GRANULE_SIZE);
    object[0] = (gc_word)copy | GC_TAG_FORWARDED;
    *gc_metadata_of(&heap->space, (uintptr_t)copy) = *state & (GC_START | GC_HASHED);
    *state = 0;
    evacuator->window.start += bytes;
    evacuator->copied_bytes += bytes;
    heap->stats.moved_objects++;
    return (gc_word)copy | (reference & GC_TAG_MASK);
}

#endif
