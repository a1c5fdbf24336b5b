/* gc/heap/object_map.h: finding objects from the GC_START bits of the blocks in use.
 *
 * Invariants between collections, checked by the verifier:
 *   well formed  An entry of the map is an initialised object that lies within its block, or
 *                fills the blocks of a large object, and overlaps no other.
 *   closed       Every reference in a root or in an object of the map, dead or alive, is to an
 *                object of the map. So whatever a stale stack word revives is whole.
 */
#ifndef MIDDEN_GC_HEAP_OBJECT_MAP_H
#define MIDDEN_GC_HEAP_OBJECT_MAP_H

#include "gc/heap/object.h"
#include "gc/heap/space.h"

/* The object that any word points into, or NULL. */
gc_word *gc_find_object(const struct gc_space *space, uintptr_t address);

static inline bool gc_starts_object(const struct gc_space *space, uintptr_t address)
{
    return address % GC_GRANULE_SIZE == 0 && gc_is_in_used_block(space, address) &&
           *gc_metadata_of(space, address) & GC_START;
}

/* The weak object that a granule of an object belongs to, or NULL if that is not weak. */
static inline gc_word *gc_weak_object_at(const struct gc_space *space, gc_word *granule)
{
    const bool is_first = *gc_metadata_of(space, (uintptr_t)granule) & GC_START;
    gc_word *object = is_first ? granule : gc_find_object(space, (uintptr_t)granule);
    return gc_is_weak_object(object) ? object : NULL;
}

/* After a complete collection: the bytes of the small blocks that hold no object. */
size_t gc_count_gap_bytes(const struct gc_space *space, size_t live_bytes);

/* The sizes of the marked objects that start in a block, or of the unmarked ones, added up. */
size_t gc_bytes_in_block(const struct gc_space *space, size_t block, bool marked);

/* Ends a trace for one block: unmarked objects leave the map, and the others lose their marks,
 * counts and watches. A block without survivors is freed instead, and false is returned. */
bool gc_erase_unmarked_in_block(struct gc_space *space, size_t block);
void gc_erase_unmarked(struct gc_space *space);

/* As gc_erase_unmarked_in_block(), but the caller must free the block if false is returned. Threads
 * may call this at once for different blocks. */
bool gc_keep_only_marked(const struct gc_space *space, size_t block);

/* Of the `starts` of the group at granule `first` of a block's metadata, those that no object
 * follows at once. The others are one granule long, and a pass need not read them to know. */
static inline uint64_t gc_maybe_long(const uint8_t *metadata, size_t first, uint64_t starts)
{
    const size_t next = first + GC_GROUP_GRANULES;
    const uint64_t followed = next < GC_BLOCK_GRANULES && metadata[next] & GC_START;
    return starts & ~(starts >> 1 | followed << (GC_GROUP_GRANULES - 1));
}

static inline gc_word *gc_granule_in(gc_word *memory, size_t granule)
{
    return memory + granule * (GC_GRANULE_SIZE / sizeof(gc_word));
}

/* A walk, in address order, over the objects whose metadata has any of `bits`. */
struct gc_walk {
    const struct gc_space *space;
    uint8_t bits;
    uintptr_t group; /* the address of the granule for bit 0 of `pending` */
    uint64_t pending;
};

static inline struct gc_walk gc_walk_objects(const struct gc_space *space, uint8_t bits)
{
    return (struct gc_walk){.space = space, .bits = bits, .group = space->base - GC_GROUP_BYTES};
}

/* NULL at the end. */
static inline gc_word *gc_next_object(struct gc_walk *walk)
{
    const struct gc_space *space = walk->space;
    while (!walk->pending) {
        walk->group += GC_GROUP_BYTES;
        if (walk->group % GC_BLOCK_BYTES == 0) {
            const size_t block = gc_next_block(space, gc_block_index(space, walk->group));
            if (block == GC_NO_BLOCK)
                return NULL;
            walk->group = gc_block_start(space, block);
        }
        walk->pending = gc_group_mask(gc_metadata_of(space, walk->group), walk->bits);
    }
    const size_t granule = (size_t)__builtin_ctzll(walk->pending);
    walk->pending &= walk->pending - 1;
    return (gc_word *)(walk->group + granule * GC_GRANULE_SIZE);
}

#endif
