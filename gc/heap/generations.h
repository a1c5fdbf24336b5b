/* gc/heap/generations.h: which blocks are young, and how old their objects are.
 *
 * Each block has a byte, which is zero if the block is old or free. A young object keeps its age,
 * the number of collections that it has survived, in the count bits of its metadata.
 */
#ifndef MIDDEN_GC_HEAP_GENERATIONS_H
#define MIDDEN_GC_HEAP_GENERATIONS_H

#include "gc/heap/space.h"

enum gc_generation {
    GC_OLD = 0,
    GC_YOUNG = 0x01,    /* eden, or the survivor space that is being filled */
    GC_RETAINED = 0x02, /* young, and kept for its pinned objects: eden reuses its holes */

    /* These appear during a minor collection only. */
    GC_CONDEMNED = 0x04,   /* eden, or the survivor space that is being emptied */
    GC_HAS_STAYERS = 0x08, /* some object could not leave */
    GC_HAS_ELDER = 0x10,   /* and one of those has reached the greatest age */
};

enum {
    GC_AGE_ONE = GC_COUNT_ONE,
    GC_AGE_MASK = GC_COUNT_MASK,
};

static inline uint8_t *gc_generation_of(const struct gc_space *space, uintptr_t address)
{
    return &space->generations[gc_block_index(space, address)];
}

/* The first block from `block` on whose byte has any of `bits`, or GC_NO_BLOCK. */
static inline size_t gc_next_block_with(const struct gc_space *space, size_t block, uint8_t bits)
{
    while (block < space->frontier) {
        const size_t offset = block % GC_GROUP_GRANULES;
        const uint64_t found = gc_group_mask(&space->generations[block - offset], bits) >> offset;
        if (found)
            return block + (size_t)__builtin_ctzll(found);
        block += GC_GROUP_GRANULES - offset;
    }
    return GC_NO_BLOCK;
}

#endif
