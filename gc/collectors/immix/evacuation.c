/* An object that is to leave is claimed atomically, as trace/evacuate.h says. Any other is marked
 * by a plain store, as in trace/parallel_marking.c, so now and then two threads scan it. Both then
 * store the same into its slots. One may read what the other has stored, and must see the copy
 * behind it, so those stores release and the loads acquire. */
#include "gc/collectors/immix/evacuation.h"

#include "gc/heap/workers.h"
#include "gc/trace/parallel_marking.h"
#include "gc/trace/slices.h"

struct job {
    struct gc_tracer *leader;
    const struct gc_evacuation *evacuation;
    pthread_mutex_t lock; /* the evacuators'; it also guards the leader's lists of weak objects */
};

struct worker {
    struct job *job;
    struct gc_evacuator *evacuator;
    struct gc_worklist *stack;
    bool overflowed;
};

/* What the loop keeps in registers. */
struct loop {
    struct worker *worker;
    struct gc_evacuation evacuation;
    uintptr_t metadata;
    gc_word *top;
};

/* Returns whether this thread is to scan the object, which it leaves in `*reference`. */
GC_ALWAYS_INLINE bool mark_or_copy(const struct loop *loop, gc_word *reference)
{
    for (;;) {
        uint8_t *state = gc_metadata_at(loop->metadata, (void *)*reference);
        const uint8_t bits = gc_state(state);
        if (bits & GC_MARKED)
            return false;
        if (!gc_is_to_leave(&loop->evacuation, *reference, bits)) {
            gc_set_state(state, bits | GC_MARKED);
            return true;
        }
        if (!(bits & GC_START)) {
            *reference = gc_copy_of(*reference, true);
            return false;
        }
        if (gc_claim_survivor(loop->worker->job->leader->heap, loop->worker->evacuator,
                              loop->metadata, reference, bits, GC_MARKED, true))
            return true;
    }
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the store is a built-in's */
GC_ALWAYS_INLINE void trace_slot(struct loop *loop, gc_word *slot)
{
    const gc_word word = __atomic_load_n(slot, __ATOMIC_ACQUIRE);
    if (!gc_is_reference(word))
        return;
    gc_word reference = word;
    if (mark_or_copy(loop, &reference) && !gc_push_at(loop->worker->stack, &loop->top, reference))
        loop->worker->overflowed = true;
    if (reference != word)
        __atomic_store_n(slot, reference, __ATOMIC_RELEASE);
}

static void defer(struct job *job, gc_word *weak)
{
    pthread_mutex_lock(&job->lock);
    gc_defer_weak_object(job->leader, weak);
    pthread_mutex_unlock(&job->lock);
}

static void take_turn(void *context)
{
    struct worker *worker = context;
    struct gc_worklist *stack = worker->stack;
    struct loop loop = {worker, *worker->job->evacuation, worker->job->leader->heap->space.metadata,
                        stack->top};
    for (size_t steps = GC_TURN_STEPS; steps && loop.top != stack->items; steps--) {
        const gc_word item = *--loop.top;
        gc_word *object = gc_address_of(item);
        if ((item & GC_TAG_MASK) == GC_TAG_CELL) {
            trace_slot(&loop, &object[1]);
            trace_slot(&loop, &object[0]);
        } else if (!gc_is_slice(item) && gc_is_weak_object(object)) {
            defer(worker->job, object);
        } else {
            const struct gc_slots slots =
                gc_is_slice(item) ? gc_slots_of_slice(item)
                                  : gc_stack_slices(stack, &loop.top, gc_object_slots(object));
            for (gc_word *slot = slots.first; slot < slots.end; slot++)
                trace_slot(&loop, slot);
        }
    }
    stack->top = loop.top;
}

static void trace_as_worker(void *context, struct gc_team *team, size_t number)
{
    struct job *job = context;
    struct gc_evacuator *first = job->evacuation->evacuator;
    struct gc_evacuator evacuator = gc_fork_evacuator(first);
    struct gc_worklist stack = gc_make_worklist(team->ledger);
    struct worker worker = {job, number ? &evacuator : first, number ? &stack : &job->leader->stack,
                            false};
    if (!gc_work_in_team(team, number, worker.stack, take_turn, &worker))
        return;
    gc_free_worklist(&stack);
    pthread_mutex_lock(&job->lock);
    gc_join_evacuator(first, &evacuator);
    job->leader->overflowed |= worker.overflowed;
    pthread_mutex_unlock(&job->lock);
}

void gc_evacuate_in_parallel(struct gc_tracer *tracer, const struct gc_evacuation *evacuation,
                             size_t workers)
{
    if (gc_worklist_is_empty(&tracer->stack))
        return;
    struct job job = {tracer, evacuation, PTHREAD_MUTEX_INITIALIZER};
    evacuation->evacuator->lock = &job.lock;
    if (gc_run_team(tracer->heap, workers, trace_as_worker, &job))
        tracer->live_bytes = gc_count_marked_bytes(tracer, workers);
    evacuation->evacuator->lock = NULL;
    gc_count_moved_objects(tracer->heap, evacuation->evacuator);
}
