/* gc/trace/evacuate.h: opportunistic copying. What cannot move just stays.
 *
 * An original leaves the object map when it is copied, and only its first word changes. Threads
 * that reach the same object race to change its side byte. The winner copies it or keeps it in
 * place, as it has room, and the others wait for the forwarding word.
 */
#ifndef MIDDEN_GC_TRACE_EVACUATE_H
#define MIDDEN_GC_TRACE_EVACUATE_H

#include <string.h>

#include "gc/trace/extra_pins.h"

struct gc_evacuator;

/* Returns free memory for at least `bytes`, or an empty range. It runs under the lock. */
typedef struct gc_range gc_room_finder(struct gc_heap *heap, struct gc_evacuator *evacuator,
                                       size_t bytes);

/* One copying thread's target. */
struct gc_evacuator {
    struct gc_range window;
    size_t budget; /* it takes no block once this many are in use */
    size_t copied_bytes;
    uint64_t moved_objects;    /* that the heap's figures do not have yet */
    size_t refused_bytes;      /* the smallest request that found no room; 0 if none */
    gc_room_finder *find_room; /* NULL if copies go to free blocks only */
    void *context;             /* for that function */
    pthread_mutex_t *lock;     /* guards the heap's blocks and hashes; NULL on a single thread */
};

static inline struct gc_range gc_take_copy_block(struct gc_heap *heap,
                                                 const struct gc_evacuator *evacuator)
{
    return gc_acquire_blocks(&heap->space, GC_BLOCK_SMALL, 1, evacuator->budget);
}

/* One for a further thread, and the return of its figures. */
struct gc_evacuator gc_fork_evacuator(const struct gc_evacuator *first);
void gc_join_evacuator(struct gc_evacuator *first, const struct gc_evacuator *further);

/* Ends a copying trace: frees the blocks of from-space unread, and erases the dead from the rest.
 */
void gc_free_evacuated_blocks(struct gc_space *space, const bool *in_from_space);

/* The rare parts of what follows. */
bool gc_replace_window(struct gc_heap *heap, struct gc_evacuator *evacuator, size_t bytes);
bool gc_carry_hash_to_window(struct gc_heap *heap, const struct gc_evacuator *evacuator,
                             const gc_word *object);
void gc_await_forwarding(const gc_word *object);

/* For a reference to an object that has left the map. */
GC_ALWAYS_INLINE gc_word gc_copy_of(gc_word reference, bool is_shared)
{
    const gc_word *object = gc_address_of(reference);
    if (is_shared && !gc_is_forwarding_word(__atomic_load_n(object, __ATOMIC_ACQUIRE)))
        gc_await_forwarding(object);
    return object[0] - GC_TAG_FORWARDED + (reference & GC_TAG_MASK);
}

GC_ALWAYS_INLINE bool gc_can_move(struct gc_heap *heap, struct gc_evacuator *evacuator,
                                  const gc_word *object, size_t bytes, uint8_t bits)
{
    if (bits & GC_PINNED || bytes >= GC_LARGE_OBJECT_BYTES || gc_stays_for_share(heap, object))
        return false;
    if (__builtin_expect(gc_range_bytes(evacuator->window) < bytes, 0) &&
        (bytes > evacuator->refused_bytes - 1 || !gc_replace_window(heap, evacuator, bytes)))
        return false;
    return __builtin_expect(!(bits & GC_HASHED), 1) ||
           gc_carry_hash_to_window(heap, evacuator, object);
}

GC_ALWAYS_INLINE void gc_copy_words(gc_word *copy, const gc_word *object, size_t bytes)
{
    const size_t short_bytes = 128; /* for which a call costs more than it saves */
    memcpy(copy, object, GC_GRANULE_SIZE);
    if (bytes > short_bytes)
        memcpy(copy + 2, object + 2, bytes - GC_GRANULE_SIZE);
    else
        for (size_t i = 2; i < bytes / sizeof(gc_word); i += 2)
            memcpy(copy + i, object + i, GC_GRANULE_SIZE);
}

/* For an object of the map, whose side byte was seen to be `bits`: copies it unless it is pinned or
 * large or there is no room, and gives it the `added` bits wherever it is then. Returns its size,
 * or 0 if another thread has changed the byte first. `metadata` is the space's. */
GC_ALWAYS_INLINE size_t gc_claim_survivor(struct gc_heap *heap, struct gc_evacuator *evacuator,
                                          uintptr_t metadata, gc_word *reference, uint8_t bits,
                                          uint8_t added, bool is_shared)
{
    gc_word *object = gc_address_of(*reference);
    uint8_t *state = gc_metadata_at(metadata, object);
    const size_t bytes = gc_shared_object_bytes(*reference);
    if (!gc_can_move(heap, evacuator, object, bytes, bits))
        return gc_change_state(state, bits, bits | added, is_shared) ? bytes : 0;

    gc_word *copy = (gc_word *)evacuator->window.start;
    uint8_t *state_of_copy = gc_metadata_at(metadata, copy);
    if (!gc_change_state(state, bits, 0, is_shared)) {
        gc_set_state(state_of_copy, 0); /* it may have been given the hash */
        return 0;
    }
    evacuator->window.start += bytes;
    evacuator->copied_bytes += bytes;
    evacuator->moved_objects++;
    gc_copy_words(copy, object, bytes);
    gc_set_state(state_of_copy, (bits & (GC_START | GC_HASHED)) | added);
    __atomic_store_n(object, (gc_word)copy + GC_TAG_FORWARDED,
                     is_shared ? __ATOMIC_RELEASE : __ATOMIC_RELAXED);
    *reference = (gc_word)copy + (*reference & GC_TAG_MASK);
    return bytes;
}

static inline void gc_count_moved_objects(struct gc_heap *heap, struct gc_evacuator *evacuator)
{
    heap->stats.moved_objects += evacuator->moved_objects;
    evacuator->moved_objects = 0;
}

/* On a single thread. Returns where the object is from now on: at the copy that it has already, at
 * a new one, or in place. */
static inline gc_word gc_evacuate(struct gc_heap *heap, struct gc_evacuator *evacuator,
                                  gc_word reference)
{
    const uint8_t bits = *gc_metadata_of(&heap->space, reference);
    if (!(bits & GC_START))
        return gc_copy_of(reference, false);
    gc_claim_survivor(heap, evacuator, heap->space.metadata, &reference, bits, 0, false);
    gc_count_moved_objects(heap, evacuator);
    return reference;
}

#endif
