/* gc/heap/each_block.h: passes over the blocks in use, which several threads share. */
#ifndef MIDDEN_GC_HEAP_EACH_BLOCK_H
#define MIDDEN_GC_HEAP_EACH_BLOCK_H

#include "gc/heap/heap.h"

enum {
    GC_USUAL_BATCH = 32 /* blocks: enough that threads seldom meet at the counter */
};

/* Deals the blocks [next, end) out in address order, `batch` at a time. No block may be taken or
 * freed meanwhile. */
struct gc_dealer {
    const struct gc_space *space;
    _Atomic size_t next;
    size_t end, batch;
};

/* What is left of one thread's batch. It starts as zeros. */
struct gc_hand {
    size_t next, end;
};

static inline struct gc_dealer gc_deal_all_blocks(const struct gc_space *space, size_t batch)
{
    return (struct gc_dealer){space, 0, space->frontier, batch};
}

/* A block in use that no other thread gets, or GC_NO_BLOCK. It may be a large object's tail. */
size_t gc_claim_block(struct gc_dealer *dealer, struct gc_hand *hand);

/* The same, but only small blocks and the heads of large objects. */
size_t gc_claim_head_block(struct gc_dealer *dealer, struct gc_hand *hand);

/* It may change the block's own memory, side bytes and entries, but no bitmap of the space. */
typedef void gc_block_step(struct gc_space *space, size_t block, void *context);

/* A cheap step for each small block and each head of a large object, in any order. */
void gc_for_each_block(struct gc_heap *heap, gc_block_step *step, void *context);

#endif
