#include "gc/trace/promotion.h"

#include "gc/heap/watch.h"
#include "gc/heap/workers.h"
#include "gc/trace/prefetch.h"
#include "gc/trace/settle.h"
#include "gc/trace/slices.h"

/* ---- The loop -------------------------------------------------------------------------------- */

/* The variant of the loop. It is constant, so that each is compiled apart. */
struct manner {
    bool counts, copies, is_shared;
};

/* What the loop keeps in registers. */
struct loop {
    struct gc_promoter *promoter;
    struct manner manner;
    uintptr_t metadata;
    gc_word *top;
    gc_word latest; /* the survivor before this one, at its former address */
};

GC_ALWAYS_INLINE struct loop open_loop(struct gc_promoter *promoter, struct manner manner)
{
    return (struct loop){promoter, manner, promoter->heap->space.metadata, promoter->stack.top, 0};
}

GC_ALWAYS_INLINE bool push(struct loop *loop, gc_word item)
{
    return gc_push_at(&loop->promoter->stack, &loop->top, item);
}

/* Returns the object's size, or 0 if another thread was quicker. */
GC_ALWAYS_INLINE size_t make_old(const struct loop *loop, gc_word *reference, uint8_t bits)
{
    const struct gc_promoter *promoter = loop->promoter;
    const uint8_t added = GC_WATCHED | (loop->manner.counts ? GC_COUNT_ONE : GC_MARKED);
    if (loop->manner.copies)
        return gc_claim_survivor(promoter->heap, promoter->evacuator, loop->metadata, reference,
                                 bits, added, loop->manner.is_shared);
    uint8_t *state = gc_metadata_at(loop->metadata, (void *)*reference);
    return gc_change_state(state, bits, bits | added, loop->manner.is_shared)
               ? gc_shared_object_bytes(*reference)
               : 0;
}

/* Where survivors are scattered, so will their referents be. */
GC_ALWAYS_INLINE void note_survivor(struct loop *loop, gc_word reference, size_t bytes,
                                    bool is_scattered)
{
    gc_word *object = gc_address_of(reference);
    gc_add_to_tally(&loop->promoter->survivors, (uintptr_t)object, bytes);
    if ((reference & GC_TAG_MASK) == GC_TAG_CELL) {
        if (is_scattered)
            gc_prefetch_referents(loop->metadata, object, 2);
    } else if (gc_header_layout(object[0]) == GC_LAYOUT_BYTES) {
        return;
    } else {
        gc_watch_further_granules(loop->metadata, object);
        if (is_scattered)
            gc_prefetch_referents(loop->metadata, object + 1,
                                  gc_min(bytes / sizeof(gc_word) - 1, GC_PREFETCHED_SLOTS));
    }
    if (!push(loop, reference))
        loop->promoter->incomplete = true;
}

GC_ALWAYS_INLINE gc_word promote(struct loop *loop, gc_word reference)
{
    const struct manner manner = loop->manner;
    for (;;) {
        uint8_t *state = gc_metadata_at(loop->metadata, (void *)reference);
        const uint8_t bits = gc_state(state);
        if (bits & (manner.counts ? GC_COUNT_MASK : GC_MARKED)) {
            if (manner.counts)
                gc_count_up_from(state, bits, manner.is_shared);
            return reference;
        }
        if (manner.copies && !(bits & GC_START)) {
            reference = gc_copy_of(reference, manner.is_shared);
            continue;
        }
        const bool is_scattered = !gc_are_near(reference, loop->latest);
        loop->latest = reference;
        gc_prefetch_below(loop->metadata, reference);
        const size_t bytes = make_old(loop, &reference, bits);
        if (bytes || !manner.is_shared) {
            note_survivor(loop, reference, bytes, is_scattered);
            return reference;
        }
    }
}

GC_ALWAYS_INLINE void promote_slot(struct loop *loop, gc_word *slot)
{
    const gc_word word = *slot;
    if (!gc_is_reference(word))
        return;
    const gc_word promoted = promote(loop, word);
    if (loop->manner.copies)
        __atomic_store_n(slot, promoted, __ATOMIC_RELAXED); /* another thread may be prefetching */
}

__attribute__((noinline)) static void defer(struct gc_promoter *promoter, const gc_word *weak,
                                            struct gc_slots slots)
{
    /* Counting logs a key and its value together. */
    promoter->incomplete |= promoter->ageing == GC_BY_COUNTS
                                ? !gc_defer_keys(&promoter->weak_slots, weak, slots)
                                : !gc_defer_entries(&promoter->weak_slots, weak, slots);
}

/* An item of the stack is a survivor's reference, a logged granule or a slice. This is for all but
 * cells. */
GC_ALWAYS_INLINE struct gc_slots slots_of(struct loop *loop, gc_word item)
{
    gc_word *address = gc_address_of(item);
    if (gc_is_reference(item) && __builtin_expect(gc_is_plain_header(address[0]), 1))
        return gc_stack_slices(&loop->promoter->stack, &loop->top, gc_slots_after_header(address));
    if ((item & GC_TAG_MASK) == 0) {
        if (loop->top - loop->promoter->stack.items >= GC_LOOKAHEAD) {
            gc_prefetch_object(loop->metadata, loop->top[-GC_LOOKAHEAD]);
            gc_prefetch_referents(loop->metadata, gc_address_of(loop->top[-GC_LOOKAHEAD / 2]), 2);
        }
        gc_add_to_state(gc_metadata_at(loop->metadata, address), GC_WATCHED,
                        loop->manner.is_shared && loop->manner.counts);
        return gc_granule_slots(address);
    }
    if (gc_is_slice(item))
        return gc_slots_of_slice(item);
    GC_ASSERT(gc_is_weak_object(address), "an object of bytes is never pushed");
    defer(loop->promoter, address, gc_object_slots(address));
    return (struct gc_slots){NULL, NULL};
}

/* Last slot first, so that the rest of a list waits below its element. */
GC_ALWAYS_INLINE void promote_some(struct gc_promoter *promoter, struct manner manner, size_t steps)
{
    struct loop loop = open_loop(promoter, manner);
    for (; steps && loop.top != promoter->stack.items; steps--) {
        const gc_word item = *--loop.top;
        if ((item & GC_TAG_MASK) == GC_TAG_CELL) {
            promote_slot(&loop, gc_address_of(item) + 1);
            promote_slot(&loop, gc_address_of(item));
            continue;
        }
        const struct gc_slots slots = slots_of(&loop, item);
        for (gc_word *slot = slots.end; slot != slots.first;)
            promote_slot(&loop, --slot);
    }
    promoter->stack.top = loop.top;
}

GC_ALWAYS_INLINE void promote_as_configured(struct gc_promoter *promoter, bool is_shared)
{
    if (promoter->ageing == GC_BY_MARKS)
        promote_some(promoter, (struct manner){false, true, is_shared}, GC_TURN_STEPS);
    else if (promoter->evacuator)
        promote_some(promoter, (struct manner){true, true, is_shared}, GC_TURN_STEPS);
    else
        promote_some(promoter, (struct manner){true, false, is_shared}, GC_TURN_STEPS);
}

static void take_turn(struct gc_promoter *promoter)
{
    promote_as_configured(promoter, false);
}

static gc_word promote_root(struct gc_visitor *visitor, gc_word reference)
{
    struct gc_promoter *promoter = (struct gc_promoter *)visitor;
    struct loop loop = open_loop(promoter, (struct manner){promoter->ageing == GC_BY_COUNTS,
                                                           promoter->evacuator != NULL, false});
    reference = promote(&loop, reference);
    promoter->stack.top = loop.top;
    return reference;
}

/* ---- Threads --------------------------------------------------------------------------------- */

struct job {
    struct gc_promoter *leader;
    pthread_mutex_t lock;
};

static void take_shared_turn(void *promoter)
{
    promote_as_configured(promoter, true);
}

static void report_to(struct gc_promoter *leader, struct gc_promoter *helper)
{
    gc_join_tally(&leader->survivors, &helper->survivors);
    if (leader->evacuator)
        gc_join_evacuator(leader->evacuator, helper->evacuator);
    leader->incomplete |=
        !gc_move_items(&leader->weak_slots, &helper->weak_slots) || helper->incomplete;
}

static void promote_as_worker(void *context, struct gc_team *team, size_t worker)
{
    struct job *job = context;
    struct gc_promoter *leader = job->leader;
    if (worker == 0) {
        gc_work_in_team(team, worker, &leader->stack, take_shared_turn, leader);
        return;
    }
    struct gc_evacuator evacuator =
        leader->evacuator ? gc_fork_evacuator(leader->evacuator) : (struct gc_evacuator){0};
    struct gc_promoter helper = {.heap = leader->heap,
                                 .ageing = leader->ageing,
                                 .evacuator = leader->evacuator ? &evacuator : NULL,
                                 .stack = gc_make_worklist(team->ledger),
                                 .weak_slots = gc_make_worklist(team->ledger),
                                 .survivors = gc_fork_tally(&leader->survivors)};
    if (gc_work_in_team(team, worker, &helper.stack, take_shared_turn, &helper)) {
        gc_close_batch(&helper.survivors);
        pthread_mutex_lock(&job->lock);
        report_to(leader, &helper);
        pthread_mutex_unlock(&job->lock);
    }
    gc_free_worklist(&helper.stack);
    gc_free_worklist(&helper.weak_slots);
}

static void finish_in_parallel(struct gc_promoter *promoter, size_t workers)
{
    struct job job = {promoter, PTHREAD_MUTEX_INITIALIZER};
    promoter->survivors.is_shared = true;
    if (promoter->evacuator)
        promoter->evacuator->lock = &job.lock;
    promoter->was_shared |= gc_run_team(promoter->heap, workers, promote_as_worker, &job);
    promoter->survivors.is_shared = false;
    if (promoter->evacuator)
        promoter->evacuator->lock = NULL;
}

/* ---- The steps of a collection --------------------------------------------------------------- */

void gc_open_promoter(struct gc_promoter *promoter, struct gc_heap *heap,
                      struct gc_promotion_policy policy, struct gc_store_log *log)
{
    GC_ASSERT(policy.evacuator || policy.ageing == GC_BY_COUNTS, "there is a loop for the policy");
    *promoter = (struct gc_promoter){.visitor = {promote_root},
                                     .heap = heap,
                                     .ageing = policy.ageing,
                                     .evacuator = policy.evacuator,
                                     .log = log,
                                     .stack = log->granules,
                                     .weak_slots = gc_make_worklist(&heap->ledger),
                                     .survivors = {.heap = heap, .report = policy.note_survivors}};
}

static void defer_weak_granules(struct gc_promoter *promoter)
{
    const struct gc_space *space = &promoter->heap->space;
    while (!gc_worklist_is_empty(&promoter->log->weak_granules)) {
        const gc_word *granule = (gc_word *)gc_pop(&promoter->log->weak_granules);
        gc_word *weak = gc_find_object(space, (uintptr_t)granule);
        *gc_metadata_of(space, (uintptr_t)granule) |= GC_WATCHED;
        defer(promoter, weak, gc_slots_within(weak, gc_granule_range(granule)));
    }
}

void gc_promote_reachable(struct gc_promoter *promoter)
{
    struct gc_heap *heap = promoter->heap;
    defer_weak_granules(promoter);
    while (!gc_worklist_is_empty(&promoter->stack)) {
        const size_t workers = gc_workers_for_rest(
            heap, &promoter->stack, promoter->survivors.bytes, heap->latest.young_survivor_bytes);
        if (workers > 1)
            finish_in_parallel(promoter, workers);
        take_turn(promoter);
    }
    gc_adapt_nursery(heap, promoter->survivors.bytes);
}

bool gc_is_promoted(void *context, gc_word reference)
{
    const struct gc_promoter *promoter = context;
    return *gc_metadata_of(&promoter->heap->space, gc_follow_forwarding(reference)) &
           (promoter->ageing == GC_BY_COUNTS ? GC_COUNT_MASK : GC_MARKED);
}

bool gc_promote_descendants(void *context)
{
    struct gc_promoter *promoter = context;
    while (!gc_worklist_is_empty(&promoter->stack))
        take_turn(promoter);
    return !promoter->incomplete;
}

void gc_close_promoter(struct gc_promoter *promoter)
{
    gc_close_batch(&promoter->survivors);
    if (promoter->evacuator)
        gc_count_moved_objects(promoter->heap, promoter->evacuator);
    gc_free_worklist(&promoter->weak_slots);
    promoter->log->granules = promoter->stack;
    gc_empty_store_log(promoter->log);
}

void gc_empty_store_log(struct gc_store_log *log)
{
    gc_reset_worklist(&log->granules);
    gc_reset_worklist(&log->weak_granules);
}

void gc_free_store_log(struct gc_store_log *log)
{
    gc_free_worklist(&log->granules);
    gc_free_worklist(&log->weak_granules);
}
