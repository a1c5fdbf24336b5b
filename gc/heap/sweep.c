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
#include "gc/heap/sweep.h"

#include <pthread.h>

#include "gc/heap/each_block.h"
#include "gc/heap/workers.h"

enum {
    /* Sweeping a block takes about as long as marking this much. */
    WORK_BYTES_PER_BLOCK = GC_BLOCK_BYTES / 8
};

struct findings {
    struct gc_free_list holes;
    size_t slack_bytes;  /* after the ends of large objects */
    size_t marked_bytes; /* if it measures them */
};

struct sweep {
    struct gc_heap *heap;
    struct gc_dealer dealer;
    enum gc_pressure pressure;
    bool lazy;
    gc_block_measure *measure; /* or NULL */
    pthread_mutex_t lock;      /* guards `all` */
    struct findings all;
};

static void sweep_block(const struct sweep *sweep, struct findings *own, size_t block)
{
    struct gc_space *space = &sweep->heap->space;
    if (sweep->measure)
        own->marked_bytes += sweep->measure(sweep->heap, block);
    if (!gc_keep_only_marked(space, block))
        space->blocks[block].is_dead = true;
    else if (space->blocks[block].kind != GC_BLOCK_SMALL)
        own->slack_bytes += (size_t)space->blocks[block].span * GC_BLOCK_BYTES -
                            gc_object_bytes((const gc_word *)gc_block_start(space, block));
    else if (!sweep->lazy)
        gc_gather_holes(space, &own->holes, block);
}

static void sweep_blocks(void *context, size_t worker)
{
    (void)worker;
    struct sweep *sweep = context;
    struct findings own = {.holes = gc_make_free_list(sweep->pressure)};
    struct gc_hand hand = {0, 0};
    for (size_t block; (block = gc_claim_head_block(&sweep->dealer, &hand)) != GC_NO_BLOCK;)
        sweep_block(sweep, &own, block);

    pthread_mutex_lock(&sweep->lock);
    gc_merge_free_lists(&sweep->all.holes, &own.holes);
    sweep->all.slack_bytes += own.slack_bytes;
    sweep->all.marked_bytes += own.marked_bytes;
    pthread_mutex_unlock(&sweep->lock);
}

static struct findings sweep_heap(struct gc_heap *heap, enum gc_pressure pressure, bool lazy,
                                  gc_block_measure *measure)
{
    struct gc_space *space = &heap->space;
    struct sweep sweep = {.heap = heap,
                          .dealer = gc_deal_all_blocks(space, GC_USUAL_BATCH),
                          .pressure = pressure,
                          .lazy = lazy,
                          .measure = measure,
                          .lock = PTHREAD_MUTEX_INITIALIZER,
                          .all = {.holes = gc_make_free_list(pressure)}};
    gc_run_workers(heap, gc_worker_count(heap, space->used_blocks * WORK_BYTES_PER_BLOCK),
                   sweep_blocks, &sweep);
    pthread_mutex_destroy(&sweep.lock);
    gc_release_dead_blocks(space);
    return sweep.all;
}

static struct gc_yield make_free_list(struct gc_heap *heap, struct gc_free_list *list,
                                      size_t marked_bytes, gc_block_measure *measure,
                                      enum gc_pressure pressure)
{
    gc_enter_phase(heap, GC_PHASE_SWEEP);
    /* When memory is tight, whether it is exhausted must not hang on an estimate. */
    const bool lazy = gc_setting(heap, GC_LAZY_SWEEP) && pressure != GC_TIGHT;
    /* A lazy sweep has the heap sized before the holes are known. The gaps that are too small to be
     * holes are taken to be as many as the previous sweep left over, if it came to its end. */
    const size_t unusable = list->next_unswept == list->end_unswept ? list->gap_bytes : 0;

    const struct findings found = sweep_heap(heap, pressure, lazy, measure);
    marked_bytes += found.marked_bytes;
    *list = found.holes;
    list->gap_bytes = gc_excess(heap->space.used_blocks * GC_BLOCK_BYTES,
                                marked_bytes + found.slack_bytes + list->bytes);
    list->end_unswept = lazy ? heap->space.frontier : 0;
    return (struct gc_yield){.effort = gc_effort_under(pressure),
                             .used_bytes = marked_bytes,
                             .hole_bytes =
                                 lazy ? gc_excess(list->gap_bytes, unusable) : list->bytes};
}

struct gc_yield gc_sweep(struct gc_heap *heap, struct gc_free_list *list, size_t marked_bytes,
                         enum gc_pressure pressure)
{
    return make_free_list(heap, list, marked_bytes, NULL, pressure);
}

struct gc_yield gc_sweep_and_measure(struct gc_heap *heap, struct gc_free_list *list,
                                     gc_block_measure *measure, enum gc_pressure pressure)
{
    return make_free_list(heap, list, 0, measure, pressure);
}
