#include "gc/heap/each_block.h"

#include <stdatomic.h>

#include "gc/heap/workers.h"

enum {
    CHEAPNESS = 4 /* a cheap step does about this much less for each byte than a trace */
};

size_t gc_claim_block(struct gc_dealer *dealer, struct gc_hand *hand)
{
    GC_ASSERT(dealer->batch > 0, "a batch has a block");
    for (;;) {
        while (hand->next < hand->end)
            if (gc_bitmap_has(dealer->space->in_use, hand->next++))
                return hand->next - 1;
        hand->next = atomic_fetch_add_explicit(&dealer->next, dealer->batch, memory_order_relaxed);
        hand->end = gc_min(hand->next + dealer->batch, dealer->end);
        if (hand->next >= dealer->end)
            return GC_NO_BLOCK;
    }
}

size_t gc_claim_head_block(struct gc_dealer *dealer, struct gc_hand *hand)
{
    size_t block;
    do
        block = gc_claim_block(dealer, hand);
    while (block != GC_NO_BLOCK && dealer->space->blocks[block].kind == GC_BLOCK_LARGE_TAIL);
    return block;
}

struct pass {
    struct gc_space *space;
    struct gc_dealer dealer;
    gc_block_step *step;
    void *context;
};

static void take_steps(void *context, size_t worker)
{
    (void)worker;
    struct pass *pass = context;
    struct gc_hand hand = {0, 0};
    for (size_t block; (block = gc_claim_head_block(&pass->dealer, &hand)) != GC_NO_BLOCK;)
        pass->step(pass->space, block, pass->context);
}

void gc_for_each_block(struct gc_heap *heap, gc_block_step *step, void *context)
{
    struct pass pass = {&heap->space, gc_deal_all_blocks(&heap->space, GC_USUAL_BATCH), step,
                        context};
    const size_t work_bytes = heap->space.used_blocks * GC_BLOCK_BYTES / CHEAPNESS;
    gc_run_workers(heap, gc_worker_count(heap, work_bytes), take_steps, &pass);
}
