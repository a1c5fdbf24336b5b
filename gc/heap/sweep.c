/* gc/heap/sweep.c: sweeping, at once or lazily, by one thread or several.
 *
 * A sweep has two parts (Garner, Blackburn and Frampton, 2007). Reading a block's side bytes tells
 * whether it can be freed whole, and is cheap. Threading the gaps of the other blocks onto the free
 * lists touches the blocks themselves. Under `lazy-sweep` that part waits until the allocator runs
 * out of holes (Boehm, 2000), so the pause is shorter and a hole is in the cache when it is used.
 *
 * Boehm keeps the marks until then. Here the dead leave the object map in the pause, while their
 * side bytes are at hand: a stale stack word must not revive an object whose children have been
 * freed. So an unswept block looks like any other to the root filter, the verifier and walks, and a
 * collection or a switch may simply forget which blocks were waiting.
 *
 * Threads take blocks in batches and fill free lists of their own, which are joined at the end.
 */
#include <pthread.h>

#include "gc/heap/free_list.h"
#include "gc/trace/workers.h"

enum {
    BATCH_BLOCKS = 32,
    /* Sweeping a block takes about as long as marking this much. */
    WORK_BYTES_PER_BLOCK = GC_BLOCK_BYTES / 8,
};

struct sweep {
    struct gc_heap *heap;
    bool lazy;
    pthread_mutex_t lock; /* guards what follows, and the space's record of blocks in use */
    size_t next_block;
    struct gc_free_list *list;
    size_t slack_bytes; /* after the ends of large objects */
};

struct batch {
    size_t count;
    size_t blocks[BATCH_BLOCKS];
};

struct sweeper {
    struct batch claimed, dead;
    struct gc_free_list holes;
    size_t slack_bytes;
};

/* Frees the dead blocks of the previous batch, and claims the next. False if none is left. */
static bool exchange_batch(struct sweep *sweep, struct sweeper *sweeper)
{
    struct gc_space *space = &sweep->heap->space;
    struct batch *claimed = &sweeper->claimed;
    pthread_mutex_lock(&sweep->lock);
    while (sweeper->dead.count)
        gc_release_block(space, sweeper->dead.blocks[--sweeper->dead.count]);
    for (claimed->count = 0; claimed->count < BATCH_BLOCKS;) {
        const size_t block = gc_next_block(space, sweep->next_block);
        if (block == GC_NO_BLOCK)
            break;
        claimed->blocks[claimed->count++] = block;
        sweep->next_block = block + space->blocks[block].span;
    }
    pthread_mutex_unlock(&sweep->lock);
    return claimed->count > 0;
}

static void sweep_block(const struct sweep *sweep, struct sweeper *sweeper, size_t block)
{
    const struct gc_space *space = &sweep->heap->space;
    if (!gc_keep_only_marked(space, block))
        sweeper->dead.blocks[sweeper->dead.count++] = block;
    else if (space->blocks[block].kind != GC_BLOCK_SMALL)
        sweeper->slack_bytes += (size_t)space->blocks[block].span * GC_BLOCK_BYTES -
                                gc_object_bytes((const gc_word *)gc_block_start(space, block));
    else if (!sweep->lazy)
        gc_gather_holes(sweep->heap, &sweeper->holes, block);
}

static void sweep_batches(void *context, size_t worker)
{
    (void)worker;
    struct sweep *sweep = context;
    struct sweeper sweeper = {.slack_bytes = 0};
    while (exchange_batch(sweep, &sweeper))
        for (size_t i = 0; i < sweeper.claimed.count; i++)
            sweep_block(sweep, &sweeper, sweeper.claimed.blocks[i]);

    pthread_mutex_lock(&sweep->lock);
    gc_merge_free_lists(sweep->list, &sweeper.holes);
    sweep->slack_bytes += sweeper.slack_bytes;
    pthread_mutex_unlock(&sweep->lock);
}

static void sweep_heap(struct gc_heap *heap, struct gc_free_list *list, bool lazy)
{
    const struct gc_space *space = &heap->space;
    gc_enter_phase(heap, GC_PHASE_SWEEP);
    *list = (struct gc_free_list){0};
    struct sweep sweep = {
        .heap = heap, .lazy = lazy, .lock = PTHREAD_MUTEX_INITIALIZER, .list = list};
    gc_run_workers(heap, gc_worker_count(heap, space->used_blocks * WORK_BYTES_PER_BLOCK),
                   sweep_batches, &sweep);
    pthread_mutex_destroy(&sweep.lock);
    list->gap_bytes = gc_excess(space->used_blocks * GC_BLOCK_BYTES,
                                heap->stats.used_bytes + sweep.slack_bytes + list->bytes);
}

void gc_sweep(struct gc_heap *heap, struct gc_free_list *list)
{
    sweep_heap(heap, list, false);
    heap->hole_bytes = list->bytes;
}

/* The heap is sized before the holes are known. The gaps that are too small to be holes are taken
 * to be as many as the previous sweep left over, if it came to its end. */
static void sweep_lazily(struct gc_heap *heap, struct gc_free_list *list)
{
    const size_t unusable = list->next_unswept == list->end_unswept ? list->gap_bytes : 0;
    sweep_heap(heap, list, true);
    list->end_unswept = heap->space.frontier;
    heap->hole_bytes = gc_excess(list->gap_bytes, unusable);
}

/* When memory is tight, whether it is exhausted must not hang on an estimate. */
void gc_sweep_now_or_lazily(struct gc_heap *heap, struct gc_free_list *list)
{
    if (gc_setting(heap, GC_LAZY_SWEEP) && !heap->sizing.tight)
        sweep_lazily(heap, list);
    else
        gc_sweep(heap, list);
}
