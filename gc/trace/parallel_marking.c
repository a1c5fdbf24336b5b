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
    _Atomic size_t bytes;
};

/* An object with another in the next granule is one granule long. Only the rest must be read. */
static size_t marked_bytes_in_group(const struct gc_space *space, uintptr_t group)
{
    const uint8_t *states = gc_metadata_of(space, group);
    const uint64_t marked = gc_group_mask(states, GC_MARKED);
    if (!marked)
        return 0;
    const bool ends_block = (group + GC_GROUP_BYTES) % GC_BLOCK_BYTES == 0;
    const uint64_t last_is_followed = !ends_block && states[GC_GROUP_GRANULES] & GC_START;
    const uint64_t followed = gc_group_mask(states, GC_START) >> 1 | last_is_followed
                                                                         << (GC_GROUP_GRANULES - 1);
    size_t bytes = (size_t)__builtin_popcountll(marked & followed) * GC_GRANULE_SIZE;
    for (uint64_t rest = marked & ~followed; rest; rest &= rest - 1)
        bytes += gc_object_bytes(
            (const gc_word *)(group + (size_t)__builtin_ctzll(rest) * GC_GRANULE_SIZE));
    return bytes;
}

static size_t marked_bytes_in_block(const struct gc_space *space, size_t block)
{
    const uintptr_t start = gc_block_start(space, block);
    size_t bytes = 0;
    for (uintptr_t group = start; group < start + GC_BLOCK_BYTES; group += GC_GROUP_BYTES)
        bytes += marked_bytes_in_group(space, group);
    return bytes;
}

static void count_claimed_blocks(void *context, size_t worker)
{
    (void)worker;
    struct census *census = context;
    size_t bytes = 0;
    struct gc_hand hand = {0, 0};
    for (size_t block; (block = gc_claim_head_block(&census->dealer, &hand)) != GC_NO_BLOCK;)
        bytes += marked_bytes_in_block(census->dealer.space, block);
    census->bytes += bytes;
}

size_t gc_count_marked_bytes(struct gc_heap *heap, size_t workers)
{
    struct census census = {.dealer = gc_deal_all_blocks(&heap->space, GC_USUAL_BATCH)};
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

/* The stack has room for at least one entry. */
static void mark_with_team(struct gc_tracer *tracer, struct gc_team *team, size_t worker)
{
    gc_join_team(team, worker);
    for (;;) {
        do
            gc_share_work(team, worker, &tracer->stack);
        while (take_turn(tracer, GC_TURN_BYTES));
        gc_word entry;
        if (!gc_find_work(team, worker, &entry))
            return;
        *tracer->stack.top++ = entry;
    }
}

static void run_worker(void *context, size_t worker)
{
    struct marking *marking = context;
    if (worker == 0) {
        mark_with_team(marking->leader, &marking->team, worker);
        return;
    }
    struct gc_tracer tracer = gc_make_tracer(marking->leader->heap, marking->policy);
    if (gc_grow_worklist(&tracer.stack))
        mark_with_team(&tracer, &marking->team, worker);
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
        leader->live_bytes = gc_count_marked_bytes(leader->heap, marking->team.size);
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
