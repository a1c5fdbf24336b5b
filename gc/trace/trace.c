#include "gc/trace/trace.h"

#include "gc/heap/workers.h"
#include "gc/trace/finalizers.h"
#include "gc/trace/parallel_marking.h"
#include "gc/trace/weak.h"

/* The object stays marked but unscanned, until rescan_marked_objects() comes by. */
void gc_leave_unscanned(struct gc_tracer *tracer, gc_word *object)
{
    tracer->overflowed = true;
    const size_t bytes = gc_object_bytes(object);
    tracer->live_bytes += bytes;
    if (tracer->policy->note_survivor)
        tracer->policy->note_survivor(tracer, object, bytes);
}

/* The policy for all but the bulk of a trace: the collector's, and each newly reached object wakes
 * the ephemerons that wait for it. */
static gc_word wake_and_relocate(struct gc_tracer *tracer, gc_word reference)
{
    gc_wake_ephemerons(tracer, reference);
    return tracer->policy->relocate ? tracer->policy->relocate(tracer, reference) : reference;
}

static gc_word mark_reference(struct gc_visitor *visitor, gc_word reference)
{
    struct gc_tracer *tracer = (struct gc_tracer *)visitor;
    const struct gc_trace_policy waking = {.relocate = wake_and_relocate,
                                           .marks_blocks = tracer->policy->marks_blocks};
    struct gc_marker marker = gc_open_marker(tracer, &waking, (struct gc_manner){0});
    gc_mark_slot(&marker, &reference);
    gc_close_marker(&marker);
    return reference;
}

static void drain_with_ephemerons(struct gc_tracer *tracer)
{
    const struct gc_trace_policy waking = {.relocate = wake_and_relocate,
                                           .note_survivor = tracer->policy->note_survivor,
                                           .marks_blocks = tracer->policy->marks_blocks};
    for (;; gc_examine_ephemerons(tracer)) {
        if (tracer->policy->own_loop)
            tracer->policy->own_loop(tracer);
        else
            gc_drain(tracer, &waking);
        if (gc_worklist_is_empty(&tracer->ephemerons))
            return;
    }
}

static void rescan_marked_objects(struct gc_tracer *tracer)
{
    struct gc_walk walk = gc_walk_objects(&tracer->heap->space, GC_MARKED);
    for (gc_word *object; (object = gc_next_object(&walk));) {
        const struct gc_slots slots = gc_object_slots(object);
        for (gc_word *slot = slots.first; slot < slots.end; slot++) {
            if (!gc_holds_strongly(tracer->heap, object, slot))
                continue;
            *slot = gc_visit(&tracer->visitor, *slot);
            drain_with_ephemerons(tracer);
        }
    }
}

static void finish_marking(struct gc_tracer *tracer)
{
    drain_with_ephemerons(tracer);
    for (size_t before = 0; tracer->overflowed && before != tracer->live_bytes;) {
        before = tracer->live_bytes;
        gc_enter_phase(tracer->heap, tracer->policy->phase);
        rescan_marked_objects(tracer);
        gc_enter_phase(tracer->heap, GC_PHASE_WEAK);
    }
}

/* Returns the bytes that this adds to the marked ones. */
static size_t mark_more(struct gc_tracer *tracer,
                        void (*visit)(struct gc_heap *heap, struct gc_visitor *visitor))
{
    const size_t before = tracer->live_bytes;
    visit(tracer->heap, &tracer->visitor);
    finish_marking(tracer);
    return tracer->live_bytes - before;
}

/* Returns the bytes that are kept only for finalization. So that those can be told from the rest,
 * they are marked last, with the tokens of the objects that seem dead. Such a token may yet keep
 * its object. */
static size_t settle_finalizers(struct gc_tracer *tracer)
{
    struct gc_heap *heap = tracer->heap;
    gc_drop_cancelled_finalizers(&heap->finalizers);
    const size_t seeming_dead = gc_visit_tokens_of_reached(heap, &tracer->visitor);
    finish_marking(tracer);
    const size_t queued_before = mark_more(tracer, gc_visit_queued);
    const size_t surely_kept = tracer->live_bytes;
    if (seeming_dead)
        mark_more(tracer, gc_visit_waiting_tokens);
    const size_t queued = gc_queue_unreached(heap, &tracer->visitor);
    finish_marking(tracer);
    gc_make_finalizers_old(&heap->finalizers);
    return queued_before +
           (seeming_dead ? (tracer->live_bytes - surely_kept) / seeming_dead * queued : 0);
}

struct gc_tracer gc_make_tracer(struct gc_heap *heap, const struct gc_trace_policy *policy)
{
    const struct gc_worklist empty = gc_make_worklist(&heap->ledger);
    return (struct gc_tracer){
        .visitor = {policy->own_visit ? policy->own_visit : mark_reference},
        .heap = heap,
        .policy = policy,
        .stack = empty,
        .weak_objects = empty,
        .ephemerons = empty,
        .waiting = {.first_by_key = {.ledger = &heap->ledger}, .links = empty},
    };
}

void gc_free_tracer(struct gc_tracer *tracer)
{
    gc_free_worklist(&tracer->stack);
    gc_free_worklist(&tracer->weak_objects);
    gc_free_worklist(&tracer->ephemerons);
    gc_free_worklist(&tracer->waiting.links);
    gc_free_map(&tracer->waiting.first_by_key);
}

size_t gc_trace(struct gc_heap *heap, const struct gc_trace_policy *policy,
                gc_drain_function *drain, void *context)
{
    struct gc_tracer tracer = gc_make_tracer(heap, policy);
    tracer.context = context;
    gc_enter_phase(heap, GC_PHASE_ROOTS);
    gc_visit_program_roots(heap, &tracer.visitor);
    gc_enter_phase(heap, policy->phase);
    drain(&tracer);
    gc_enter_phase(heap, GC_PHASE_WEAK);
    finish_marking(&tracer);
    heap->dying.queued_bytes = settle_finalizers(&tracer);
    GC_ASSERT(gc_worklist_is_empty(&tracer.stack), "marking has come to its end");
    heap->dying.broken_bytes = gc_break_weak_references(&tracer);
    gc_free_tracer(&tracer);
    return tracer.live_bytes;
}

void gc_drain_in_place(struct gc_tracer *tracer)
{
    struct gc_heap *heap = tracer->heap;
    const size_t workers = gc_worker_count(heap, heap->space.used_blocks * GC_BLOCK_BYTES);
    if (workers > 1)
        gc_drain_in_parallel(tracer, workers);
    else if (tracer->policy->marks_blocks)
        gc_drain(tracer, &gc_in_place_with_blocks);
    else
        gc_drain(tracer, &gc_in_place);
}

size_t gc_trace_in_place(struct gc_heap *heap)
{
    return gc_trace(heap, &gc_in_place, gc_drain_in_place, NULL);
}

size_t gc_trace_for_sweep(struct gc_heap *heap)
{
    if (!gc_setting(heap, GC_BLOCK_MARKS))
        return gc_trace_in_place(heap);
    const size_t live_bytes = gc_trace(heap, &gc_in_place_with_blocks, gc_drain_in_place, NULL);
    gc_enter_phase(heap, GC_PHASE_SWEEP);
    gc_release_unmarked_blocks(&heap->space);
    return live_bytes;
}
