#include "gc/trace/decrements.h"

#include "gc/heap/workers.h"
#include "gc/trace/prefetch.h"

/* One thread's part. */
struct burier {
    uintptr_t metadata; /* the space's */
    struct gc_worklist stack;
    struct gc_worklist postponed; /* decrements that kill an object of the weak index */
    struct gc_tally dead;
    bool incomplete;
    gc_word stuck; /* the latest object whose count was: mostly a type, which many refer to */
};

/* A decrement that kills reads its object, which has mostly left the cache. */
GC_ALWAYS_INLINE void log_decrement(struct burier *burier, gc_word **top, gc_word word)
{
    if (!gc_is_reference(word) || word == burier->stuck)
        return;
    gc_prefetch_object(burier->metadata, word);
    if (!gc_push_at(&burier->stack, top, word))
        burier->incomplete = true;
}

/* Last slot first, so that deaths go through memory in the order of the promotions. */
GC_ALWAYS_INLINE void bury(struct burier *burier, gc_word **top, gc_word reference, uint8_t *state)
{
    gc_word *object = gc_address_of(reference);
    gc_set_state(state, 0);
    if ((reference & GC_TAG_MASK) == GC_TAG_CELL) {
        log_decrement(burier, top, object[1]);
        log_decrement(burier, top, object[0]);
        gc_add_to_tally(&burier->dead, (uintptr_t)object, GC_GRANULE_SIZE);
        return;
    }
    const gc_word header = object[0];
    if (__builtin_expect(gc_is_plain_header(header), 1)) {
        for (size_t i = gc_header_length(header); i > 0; i--)
            log_decrement(burier, top, object[i]);
    } else if (gc_header_layout(header) == GC_LAYOUT_EPHEMERON) {
        for (size_t i = gc_header_length(header); i > 0; i--)
            if (gc_is_counted_slot(object, &object[i]))
                log_decrement(burier, top, object[i]);
    }
    const size_t bytes = gc_header_object_bytes(header);
    if (gc_header_layout(header) != GC_LAYOUT_BYTES)
        for (size_t i = 1; i < bytes / GC_GRANULE_SIZE; i++)
            gc_set_state(&state[i], 0);
    gc_add_to_tally(&burier->dead, (uintptr_t)object, bytes);
}

/* The thread that finds a count of one holds the last reference, so it races with no other. */
GC_ALWAYS_INLINE void decrement_some(struct burier *burier, bool is_shared)
{
    const uintptr_t metadata = burier->metadata;
    gc_word *top = burier->stack.top;
    for (size_t steps = GC_TURN_STEPS; steps && top != burier->stack.items; steps--) {
        const gc_word reference = *--top;
        __builtin_prefetch((const void *)(reference + GC_STRIDE_BYTES));
        if (top - burier->stack.items >= GC_LOOKAHEAD)
            gc_prefetch_object(metadata, top[-GC_LOOKAHEAD]);
        uint8_t *state = gc_metadata_at(metadata, (const void *)reference);
        const uint8_t bits = gc_state(state);
        GC_ASSERT(bits & GC_COUNT_MASK, "each decrement had its increment");
        if ((bits & (GC_COUNT_MASK | GC_INDEXED)) == GC_COUNT_ONE)
            bury(burier, &top, reference, state);
        else if ((bits & GC_COUNT_MASK) == GC_COUNT_ONE)
            burier->incomplete |= !gc_push(&burier->postponed, reference);
        else if ((bits & GC_COUNT_MASK) == GC_COUNT_MASK)
            burier->stuck = reference;
        else if (!gc_change_state(state, bits, bits - GC_COUNT_ONE, is_shared))
            top++;
    }
    burier->stack.top = top;
}

/* ---- Threads --------------------------------------------------------------------------------- */

struct job {
    struct burier *leader;
    pthread_mutex_t lock;
};

static void take_shared_turn(void *burier)
{
    decrement_some(burier, true);
}

static void decrement_as_worker(void *context, struct gc_team *team, size_t worker)
{
    struct job *job = context;
    struct burier *leader = job->leader;
    if (worker == 0) {
        gc_work_in_team(team, worker, &leader->stack, take_shared_turn, leader);
        return;
    }
    const struct gc_worklist empty = gc_make_worklist(team->ledger);
    struct burier helper = {leader->metadata, empty, empty, gc_fork_tally(&leader->dead), false, 0};
    if (gc_work_in_team(team, worker, &helper.stack, take_shared_turn, &helper)) {
        gc_close_batch(&helper.dead);
        pthread_mutex_lock(&job->lock);
        gc_join_tally(&leader->dead, &helper.dead);
        leader->incomplete |=
            !gc_move_items(&leader->postponed, &helper.postponed) || helper.incomplete;
        pthread_mutex_unlock(&job->lock);
    }
    gc_free_worklist(&helper.stack);
    gc_free_worklist(&helper.postponed);
}

static bool finish_in_parallel(struct burier *burier, size_t workers)
{
    struct job job = {burier, PTHREAD_MUTEX_INITIALIZER};
    burier->dead.is_shared = true;
    const bool was_shared = gc_run_team(burier->dead.heap, workers, decrement_as_worker, &job);
    burier->dead.is_shared = false;
    return was_shared;
}

/* ---- Weak references and finalizers ---------------------------------------------------------- */

static void release_value(gc_word value, void *context)
{
    struct burier *burier = context;
    burier->incomplete |= !gc_push(&burier->stack, value);
}

/* The object lives on if it has finalizers, each of which holds a count while it is queued. Else it
 * leaves the index, and its decrement is tried again. */
static void notify_referrers(struct gc_counts *counts, struct burier *burier, gc_word reference)
{
    const gc_word *object = gc_address_of(reference);
    const size_t queued = gc_queue_finalizers_of(&counts->weak_index, object);
    for (size_t i = 1; i < queued; i++)
        gc_count_up(gc_metadata_of(&counts->heap->space, reference));
    if (queued)
        return;
    gc_break_references_to(&counts->weak_index, object, release_value, burier);
    release_value(reference, burier);
}

bool gc_bury_the_dead(struct gc_counts *counts)
{
    struct gc_heap *heap = counts->heap;
    struct burier burier = {.metadata = heap->space.metadata,
                            .stack = counts->decrements,
                            .postponed = gc_make_worklist(&heap->ledger),
                            .dead = {.heap = heap, .report = counts->note_deaths}};
    bool was_shared = false;
    while (!gc_worklist_is_empty(&burier.stack)) {
        const size_t workers =
            gc_workers_for_rest(heap, &burier.stack, burier.dead.bytes, counts->buried_bytes);
        if (workers > 1 && !was_shared)
            was_shared = finish_in_parallel(&burier, workers);
        decrement_some(&burier, false);
        while (!gc_worklist_is_empty(&burier.postponed))
            notify_referrers(counts, &burier, gc_pop(&burier.postponed));
    }
    gc_close_batch(&burier.dead);
    gc_free_worklist(&burier.postponed);
    counts->decrements = burier.stack;
    counts->incomplete |= burier.incomplete;
    counts->buried_bytes = burier.dead.bytes;
    counts->old_bytes -= burier.dead.bytes;
    counts->deaths += burier.dead.objects;
    return was_shared;
}
