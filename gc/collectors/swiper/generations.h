/* gc/collectors/swiper/generations.h: which blocks are young, and how old their objects are.
 *
 * Each block has a byte, which is zero if the block is old or free. A young object keeps its age,
 * the number of collections that it has survived, in the count bits of its metadata.
 */
#ifndef MIDDEN_GC_COLLECTORS_SWIPER_GENERATIONS_H
#define MIDDEN_GC_COLLECTORS_SWIPER_GENERATIONS_H

#include "gc/heap/space.h"

enum gc_generation {
    GC_OLD = 0,
    GC_YOUNG = 0x01,    /* eden, or the survivor space that is being filled */
    GC_RETAINED = 0x02, /* young, and kept for its pinned objects: eden reuses its holes */

    /* These appear during a minor collection only. */
    GC_CONDEMNED = 0x04,   /* eden, or the survivor space that is being emptied */
    GC_HAS_STAYERS = 0x08, /* some object could not leave */
    GC_HAS_ELDER = 0x10,   /* and one of those has stayed long enough to be tenured */
};

enum {
    GC_AGE_ONE = GC_COUNT_ONE,
    GC_AGE_MASK = GC_COUNT_MASK,
};

struct gc_generations {
    struct gc_space *space;
    uint8_t *of_block;
    uint8_t *cards; /* see cards.h */
};

static inline uint8_t *gc_generation_of(const struct gc_generations *generations, uintptr_t address)
{
    return &generations->of_block[gc_block_index(generations->space, address)];
}

/* The first block from `block` on whose byte has any of `bits`, or GC_NO_BLOCK. */
static inline size_t gc_next_block_with(const struct gc_generations *generations, size_t block,
                                        uint8_t bits)
{
    return gc_next_flagged_block(generations->space, generations->of_block, block, bits);
}

#endif
