/* gc/collectors/swiper/parallel_copy.c: the rest of a minor collection, shared among threads that
 * steal work.
 */
#include "gc/collectors/swiper/copier.h"
#include "gc/heap/workers.h"

static void take_over_stack(struct gc_copier *copier, struct gc_copier *origin)
{
    const struct gc_worklist empty = copier->stack;
    copier->stack = origin->stack;
    origin->stack = empty;
}

static void take_turn(void *copier)
{
    gc_copy_some(copier, GC_TURN_STEPS);
}

/* Worker 0 takes over the work of the serial copier. */
static void copy_as_worker(void *context, struct gc_team *team, size_t worker)
{
    struct gc_copier *origin = context;
    struct gc_scavenger *scavenger = origin->scavenger;
    struct gc_copier copier;
    gc_open_copier(&copier, scavenger, true);
    if (worker == 0)
        take_over_stack(&copier, origin);
    gc_work_in_team(team, worker, &copier.stack, take_turn, &copier);
    pthread_mutex_lock(&scavenger->lock);
    scavenger->incomplete |= !gc_move_items(&origin->weak_slots, &copier.weak_slots);
    pthread_mutex_unlock(&scavenger->lock);
    gc_close_copier(&copier);
}

bool gc_copy_in_parallel(struct gc_copier *copier, size_t count)
{
    gc_return_buffers(copier);
    return gc_run_team(copier->scavenger->heap, count, copy_as_worker, copier);
}
