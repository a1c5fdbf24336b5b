/* gc/trace/parallel_marking.c: marking with work stealing, after Swiper (Inführ, 2019).
 *
 * How much is alive is not known beforehand, so the mutator's thread begins alone, and calls for
 * help only if there is more to do after the first megabyte. Then each worker runs the ordinary
 * loop on a stack of its own, and between short turns offers some of it to thieves (deque.h). Long
 * vectors are stacked in slices, so they are shared too. A single long list cannot be.
 *
 * Unlike in Swiper, a mark is a plain byte store: an atomic update would cost more than a second
 * thread gains. No other bit of the byte changes meanwhile, so none is lost, but now and then two
 * workers both mark and scan an object. That harms nothing except their sums of live bytes, so
 * those are counted afresh from the marks.
 *
 * Workers only list the weak objects that they meet. The mutator's thread settles those, and marks
 * what only ephemerons and finalizers keep alive. A trace that moves objects, or that tells its
 * collector of each survivor, stays on that thread altogether.
 */
#include "gc/trace/parallel_marking.h"

#include "gc/base/deque.h"
#include "gc/heap/each_block.h"
#include "gc/heap/workers.h"
#include "gc/trace/drain.h"

/* ---- Counting the marked bytes --------------------------------------------------------------- */

struct census {
    struct gc_dealer dealer;
    bool has_block_marks;
    _Atomic size_t bytes;
};

static void count_claimed_blocks(void *context, size_t worker)
{
    (void)worker;
    struct census *census = context;
    const struct gc_space *space = census->dealer.space;
    size_t bytes = 0;
    struct gc_hand hand = {0, 0};
    for (size_t block; (block = gc_claim_head_block(&census->dealer, &hand)) != GC_NO_BLOCK;)
        if (!census->has_block_marks || space->blocks[block].is_marked)
            bytes += gc_bytes_in_block(space, block, true);
    census->bytes += bytes;
}

size_t gc_count_marked_bytes(const struct gc_tracer *tracer, size_t workers)
{
    struct gc_heap *heap = tracer->heap;
    struct census census = {.dealer = gc_deal_all_blocks(&heap->space, GC_USUAL_BATCH),
                            .has_block_marks = tracer->policy->marks_blocks};
    gc_run_workers(heap, workers, count_claimed_blocks, &census);
    return census.bytes;
}

/* ---- Marking --------------------------------------------------------------------------------- */

/* What a worker other than the first leaves behind. */
struct findings {
    struct gc_worklist weak_objects;
    bool overflowed;
    bool scanned_any;
};

struct marking {
    struct gc_tracer *leader;
    const struct gc_trace_policy *policy; /* of the other workers */
    struct gc_team team;
    struct findings findings[GC_MOST_THREADS];
};

/* Returns whether work is left. */
static bool take_turn(struct gc_tracer *tracer, size_t quota)
{
    if (tracer->policy->marks_blocks)
        gc_mark_as_configured(tracer, &gc_in_place_with_blocks, true, quota);
    else
        gc_mark_as_configured(tracer, &gc_in_place, true, quota);
    return !gc_worklist_is_empty(&tracer->stack);
}

static void take_short_turn(void *tracer)
{
    take_turn(tracer, GC_TURN_BYTES);
}

static void run_worker(void *context, size_t worker)
{
    struct marking *marking = context;
    if (worker == 0) {
        gc_work_in_team(&marking->team, worker, &marking->leader->stack, take_short_turn,
                        marking->leader);
        return;
    }
    struct gc_tracer tracer = gc_make_tracer(marking->leader->heap, marking->policy);
    gc_work_in_team(&marking->team, worker, &tracer.stack, take_short_turn, &tracer);
    marking->findings[worker] =
        (struct findings){tracer.weak_objects, tracer.overflowed, tracer.live_bytes > 0};
    tracer.weak_objects = gc_make_worklist(&tracer.heap->ledger);
    gc_free_tracer(&tracer);
}

static void gather_findings(struct marking *marking)
{
    struct gc_tracer *leader = marking->leader;
    bool was_helped = false;
    for (size_t worker = 1; worker < marking->team.size; worker++) {
        struct findings *findings = &marking->findings[worker];
        if (!findings->scanned_any)
            continue;
        was_helped = true;
        leader->overflowed |= findings->overflowed;
        while (!gc_worklist_is_empty(&findings->weak_objects))
            gc_defer_weak_object(leader, (gc_word *)gc_pop(&findings->weak_objects));
        gc_free_worklist(&findings->weak_objects);
    }
    if (was_helped || gc_always_uses_workers(leader->heap))
        leader->live_bytes = gc_count_marked_bytes(leader, marking->team.size);
}

void gc_drain_in_parallel(struct gc_tracer *tracer, size_t workers)
{
    struct gc_heap *heap = tracer->heap;
    if (!take_turn(tracer, gc_always_uses_workers(heap) ? 0 : GC_BYTES_PER_WORKER))
        return;
    struct marking marking = {.leader = tracer,
                              .policy = tracer->policy->marks_blocks ? &gc_in_place_with_blocks
                                                                     : &gc_in_place};
    if (!gc_make_team(&marking.team, &heap->ledger, workers)) {
        take_turn(tracer, SIZE_MAX);
        return;
    }
    gc_run_workers(heap, workers, run_worker, &marking);
    gather_findings(&marking);
    gc_free_team(&marking.team);
}
