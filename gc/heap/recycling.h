/* gc/heap/recycling.h: the free memory of each block, for collectors that sweep only some blocks.
 *
 * A block is *touched* from when it is allocated into or an object in it dies, until it is swept.
 * It is *recyclable* while it has free memory that the allocator has not come to. A free block is
 * neither.
 */
#ifndef MIDDEN_GC_HEAP_RECYCLING_H
#define MIDDEN_GC_HEAP_RECYCLING_H

#include <string.h>

#include "gc/heap/space.h"

enum gc_block_flag {
    GC_TOUCHED = 0x01,
    GC_RECYCLABLE = 0x02,
    GC_FIRST_SPARE_FLAG = 0x04, /* from here on they are the collector's */
};

struct gc_recycling {
    uint8_t *flags;
    uint16_t *free_bytes; /* as its latest sweep found them */
    size_t hole_bytes;    /* their sum */
};

static inline struct gc_recycling gc_start_recycling(struct gc_space *space)
{
    struct gc_recycling recycling = {.flags = gc_borrow_table(space, sizeof *recycling.flags)};
    recycling.free_bytes = gc_borrow_table(space, sizeof *recycling.free_bytes);
    return recycling;
}

/* Before all blocks are swept. */
static inline void gc_restart_recycling(struct gc_recycling *recycling,
                                        const struct gc_space *space)
{
    memset(recycling->flags, 0, space->frontier * sizeof *recycling->flags);
    memset(recycling->free_bytes, 0, space->frontier * sizeof *recycling->free_bytes);
    recycling->hole_bytes = 0;
}

/* Threads may race to do this, since they store the same. */
static inline void gc_touch(const struct gc_recycling *recycling, const struct gc_space *space,
                            uintptr_t address)
{
    uint8_t *flags = &recycling->flags[gc_block_index(space, address)];
    if (!(gc_state(flags) & GC_TOUCHED))
        gc_add_to_state(flags, GC_TOUCHED, false);
}

/* A block that is freed whole has no free bytes. */
static inline void gc_note_swept(struct gc_recycling *recycling, size_t block, size_t free_bytes)
{
    GC_ASSERT(free_bytes < GC_BLOCK_BYTES, "an empty block is freed, not recycled");
    recycling->hole_bytes += free_bytes - recycling->free_bytes[block];
    recycling->free_bytes[block] = (uint16_t)free_bytes;
    recycling->flags[block] = free_bytes ? GC_RECYCLABLE : 0;
}

#endif
