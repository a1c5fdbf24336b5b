#include "gc/trace/each_block.h"

#include "gc/trace/workers.h"

enum {
    CLAIMED_BLOCKS = 32,
    CHEAPNESS = 4, /* such a pass does about this much less for each byte than a trace */
};

struct pass {
    struct gc_space *space;
    gc_block_step *step;
    uint8_t bits;
    size_t unclaimed;
};

static void claim_blocks(void *context, size_t worker)
{
    (void)worker;
    struct pass *pass = context;
    struct gc_space *space = pass->space;
    for (;;) {
        const size_t first = __atomic_fetch_add(&pass->unclaimed, CLAIMED_BLOCKS, __ATOMIC_RELAXED);
        if (first >= space->frontier)
            return;
        const size_t end = gc_min(first + CLAIMED_BLOCKS, space->frontier);
        for (size_t block = first; block < end; block++)
            if (gc_bitmap_has(space->in_use, block) &&
                space->blocks[block].kind != GC_BLOCK_LARGE_TAIL)
                pass->step(space, block, pass->bits);
    }
}

void gc_for_each_block(struct gc_heap *heap, gc_block_step *step, uint8_t bits)
{
    struct pass pass = {&heap->space, step, bits, 0};
    const size_t work_bytes = heap->space.used_blocks * GC_BLOCK_BYTES / CHEAPNESS;
    gc_run_workers(heap, gc_worker_count(heap, work_bytes), claim_blocks, &pass);
}
