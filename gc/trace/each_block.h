/* gc/trace/each_block.h: passes over the object map, a block at a time, on several threads. */
#ifndef MIDDEN_GC_TRACE_EACH_BLOCK_H
#define MIDDEN_GC_TRACE_EACH_BLOCK_H

#include "gc/heap/heap.h"

/* It may change the block's own memory and side bytes, but no bitmap of the space. */
typedef void gc_block_step(struct gc_space *space, size_t block, uint8_t bits);

/* For each small block and each head of a large object, in any order. */
void gc_for_each_block(struct gc_heap *heap, gc_block_step *step, uint8_t bits);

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

#endif
