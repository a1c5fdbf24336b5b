#include "gc/heap/identity.h"

#include "gc/heap/heap.h"

/* The address of a dead object may lie in a buffer that another thread is copying into. */
static bool is_hashed_object(const gc_word *object, const void *space)
{
    if (!gc_is_in_used_block(space, (uintptr_t)object))
        return false;
    const uint8_t *state = gc_metadata_of(space, (uintptr_t)object);
    const uint8_t wanted = GC_START | GC_HASHED;
    return (__atomic_load_n(state, __ATOMIC_RELAXED) & wanted) == wanted;
}

static uint64_t hash_of(const struct gc_heap *heap, const gc_word *object)
{
    const uint64_t *recorded = gc_map_find(&heap->hashes, object);
    return recorded ? *recorded : gc_mix_bits((uintptr_t)object);
}

static bool record_hash(struct gc_heap *heap, const gc_word *object, uint64_t hash)
{
    if (gc_map_is_crowded(&heap->hashes) &&
        !gc_map_rebuild(&heap->hashes, is_hashed_object, &heap->space))
        return false;
    *gc_map_enter(&heap->hashes, object) = hash;
    return true;
}

uint64_t gc_identity_hash(struct gc_mutator *mutator, gc_word reference)
{
    if (!gc_is_reference(reference))
        return gc_mix_bits(reference);
    struct gc_heap *heap = mutator->heap;
    const gc_word *object = gc_address_of(reference);
    uint8_t *state = gc_metadata_of(&heap->space, reference);
    if (!(*state & GC_HASHED)) {
        /* A moving collector gives the same few addresses to generations of objects, which would
         * all collide. A serial number is better, though the address will do if memory is short.
         * It also replaces an entry that an earlier object has left at this address. */
        if (heap->collector->moves_objects || gc_map_find(&heap->hashes, object))
            record_hash(heap, object, gc_mix_bits(2 * heap->hashes_issued++ + 1));
        *state |= GC_HASHED;
    }
    return hash_of(heap, object);
}

bool gc_carry_hash(struct gc_heap *heap, const gc_word *from, const gc_word *to)
{
    return record_hash(heap, to, hash_of(heap, from));
}

/* A map that has just lost an entry is not crowded, so it takes one without growing. */
bool gc_move_hash(struct gc_heap *heap, const gc_word *from, const gc_word *to)
{
    const uint64_t *recorded = gc_map_find(&heap->hashes, from);
    if (!recorded)
        return gc_carry_hash(heap, from, to);
    const uint64_t hash = *recorded;
    gc_map_remove(&heap->hashes, from);
    *gc_map_enter(&heap->hashes, to) = hash;
    return true;
}

void gc_drop_dead_hashes(struct gc_heap *heap)
{
    if (heap->hashes.count)
        gc_map_rebuild(&heap->hashes, is_hashed_object, &heap->space);
}
