/* gc/collectors/swiper/parallel_copy.c: the rest of a minor collection, shared among threads that
 * steal work.
 */
#include "gc/base/deque.h"
#include "gc/collectors/swiper/copier.h"
#include "gc/heap/workers.h"

enum {
    STEPS_BETWEEN_OFFERS = 256
};

struct job {
    struct gc_copier *origin; /* worker 0 takes its work over */
    struct gc_team team;
};

static void take_over_stack(struct gc_copier *copier, struct gc_copier *origin)
{
    const struct gc_worklist empty = copier->stack;
    copier->stack = origin->stack;
    origin->stack = empty;
}

static void hand_over_weak_slots(struct gc_copier *copier, struct gc_copier *origin)
{
    pthread_mutex_lock(&copier->scavenger->lock);
    while (!gc_worklist_is_empty(&copier->weak_slots))
        copier->scavenger->incomplete |= !gc_push(&origin->weak_slots, gc_pop(&copier->weak_slots));
    pthread_mutex_unlock(&copier->scavenger->lock);
}

static void copy_as_worker(void *context, size_t worker)
{
    struct job *job = context;
    struct gc_copier copier;
    gc_open_copier(&copier, job->origin->scavenger, true);
    if (worker == 0)
        take_over_stack(&copier, job->origin);
    gc_join_team(&job->team, worker);
    for (gc_word item;; gc_give_work(&copier, item)) {
        while (!gc_worklist_is_empty(&copier.stack)) {
            gc_share_work(&job->team, worker, &copier.stack);
            gc_copy_some(&copier, STEPS_BETWEEN_OFFERS);
        }
        if (!gc_find_work(&job->team, worker, &item))
            break;
    }
    hand_over_weak_slots(&copier, job->origin);
    gc_close_copier(&copier);
}

bool gc_copy_in_parallel(struct gc_copier *copier, size_t count)
{
    struct gc_heap *heap = copier->scavenger->heap;
    struct job job = {.origin = copier};
    if (!gc_make_team(&job.team, &heap->ledger, count))
        return false;
    gc_return_buffers(copier);
    gc_run_workers(heap, count, copy_as_worker, &job);
    gc_free_team(&job.team);
    return true;
}
