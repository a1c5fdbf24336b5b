#include "gc/run/pause.h"

#include <stdlib.h>

#include "gc/heap/identity.h"
#include "gc/observe/listeners.h"
#include "gc/observe/poison.h"
#include "gc/observe/verifier.h"
#include "gc/run/runner.h"
#include "gc/trace/pins.h"
#include "gc/trace/stack.h"
#include "gc/trace/trace.h"

static void begin_pause(struct gc_heap *heap, enum gc_cause cause)
{
    GC_ASSERT(gc_is_paused(heap), "a pause sees the C stack");
    gc_verify_if_configured(heap);
    gc_begin_pause_record(heap, cause);
    heap->space.epoch++;
    gc_retire_window(heap);
    heap->stats.pinned_objects = gc_pin_ambiguous_roots(heap);
}

static void end_pause(struct gc_heap *heap, enum gc_event_kind kind)
{
    gc_enter_phase(heap, GC_PHASE_OTHER);
    gc_unpin_ambiguous_roots(heap);
    heap->allocated_at_collection = heap->stats.allocated_bytes;
    /* Copies may have taken blocks beyond the size of a growing heap. */
    heap->sizing.size = gc_max(heap->sizing.size, heap->space.used_blocks);
    heap->sizing.blocks_after_pause = heap->space.used_blocks;
    gc_close_reserve_if_room(heap);

    const struct gc_event *pause = gc_end_pause_record(heap, kind);
    struct gc_stats *stats = &heap->stats;
    stats->last_pause_seconds = pause->seconds;
    stats->gc_seconds += stats->last_pause_seconds;
    if (stats->last_pause_seconds > stats->max_pause_seconds)
        stats->max_pause_seconds = stats->last_pause_seconds;
    if (GC_POISONS_EVERY_PAUSE)
        gc_poison_free_memory(heap);
    gc_verify_if_configured(heap);
    gc_announce(heap, pause);
}

/* Returns the live bytes. */
static size_t enter_neutral_state(struct gc_heap *heap, bool is_traced)
{
    gc_enter_phase(heap, GC_PHASE_RELEASE);
    if (heap->collector->release)
        heap->collector->release(heap);
    free(heap->collector_state);
    gc_take_back_tables(&heap->space);
    heap->sizing.nursery_doublings = 0;
    heap->sizing.kept_share = 0;
    heap->latest.idle_blocks = 0;
    if (is_traced)
        return heap->latest.used_bytes;
    const size_t live_bytes = gc_trace_in_place(heap);
    gc_enter_phase(heap, GC_PHASE_SWEEP);
    gc_erase_unmarked(&heap->space);
    return live_bytes;
}

/* `is_traced` says that the heap holds only live objects, so that the switch need not trace. */
static enum gc_status run_switch(struct gc_heap *heap, const struct gc_collector *collector,
                                 enum gc_cause cause, bool is_traced)
{
    /* The only step that can fail comes first. */
    void *state = calloc(1, collector->state_bytes);
    if (!state)
        return GC_OUT_OF_MEMORY;

    begin_pause(heap, cause);
    heap->journal.pause.from = heap->collector;
    heap->journal.pause.reason = cause == GC_CAUSE_AUTO ? gc_runner_of(heap)->pilot.reason : NULL;
    const size_t live_bytes = enter_neutral_state(heap, is_traced);
    heap->collector = collector;
    heap->collector_state = state;
    gc_enter_phase(heap, GC_PHASE_ADOPT);
    heap->latest = collector->adopt(heap, live_bytes, heap->sizing.pressure);
    gc_enter_phase(heap, GC_PHASE_RESIZE);
    gc_resize_heap(heap, false);
    heap->stats.switches++;
    end_pause(heap, GC_EVENT_SWITCH);
    return GC_OK;
}

/* Naming `auto` starts it afresh, and naming another collector ends it. */
static enum gc_status switch_to_named(struct gc_heap *heap, const struct gc_collector *named,
                                      enum gc_cause cause, bool is_traced)
{
    const struct gc_collector *named_before = heap->named;
    const struct gc_pilot before = gc_runner_of(heap)->pilot;
    const enum gc_status status = run_switch(heap, gc_engage_pilot(heap, named), cause, is_traced);
    if (status != GC_OK) {
        gc_runner_of(heap)->pilot = before;
        heap->named = named_before;
    } else if (heap->named->is_automatic) {
        gc_pilot_note_pause(heap);
        gc_pilot_announce_start(heap);
    }
    return status;
}

/* For use at once after a collection. */
static bool left_only_live_objects(const struct gc_heap *heap)
{
    return heap->journal.pause.kind != GC_EVENT_ORDINARY && heap->collector->erases_the_dead;
}

/* Returns whether it switched. */
static bool follow_pilot(struct gc_heap *heap, enum gc_plight plight)
{
    const struct gc_policy before = gc_runner_of(heap)->pilot.policy;
    const struct gc_collector *choice = gc_consult_pilot(heap, plight);
    if (!choice)
        return false;
    if (plight == GC_NO_PLIGHT)
        heap->sizing.pressure = GC_AMPLE; /* what was tight for one need not be for the next */
    if (run_switch(heap, choice, GC_CAUSE_AUTO, left_only_live_objects(heap)) == GC_OK)
        return true;
    gc_runner_of(heap)->pilot.policy = before;
    return false;
}

static void shuffle_if_configured(struct gc_heap *heap)
{
    if (!heap->config.shuffle)
        return;
    const uint64_t seed = gc_mix_bits(heap->config.shuffle_seed);
    const bool is_last_chance = heap->journal.pause.kind == GC_EVENT_LAST_RESORT;
    const struct gc_collector *next;
    do
        next = gc_collector_at(gc_mix_bits(seed + ++gc_runner_of(heap)->shuffles) %
                               gc_collector_count());
    while (next->never_frees || (next->needs_much_room && is_last_chance));
    switch_to_named(heap, next, GC_CAUSE_SHUFFLE, left_only_live_objects(heap));
}

/* A client that asks for a full collection also wants its memory back. */
static enum gc_effort collect(struct gc_heap *heap, enum gc_effort effort, enum gc_cause cause,
                              bool give_back)
{
    static const enum gc_event_kind kind_of[] = {
        [GC_EFFORT_PARTIAL] = GC_EVENT_ORDINARY,
        [GC_EFFORT_COMPLETE] = GC_EVENT_FULL,
        [GC_EFFORT_LAST_RESORT] = GC_EVENT_LAST_RESORT,
    };
    begin_pause(heap, cause);
    if (effort == GC_EFFORT_LAST_RESORT)
        gc_tighten_heap(heap);
    gc_note_yield(heap, heap->collector->collect(heap, effort, heap->sizing.pressure));
    GC_ASSERT(heap->latest.effort >= effort, "a collector tries as hard as it is asked to");
    GC_ASSERT(heap->latest.hole_bytes <= heap->space.used_blocks * GC_BLOCK_BYTES,
              "holes lie in the blocks in use");
    effort = heap->latest.effort;
    heap->stats.collections++;
    if (effort >= GC_EFFORT_COMPLETE) {
        heap->stats.full_collections++;
        gc_enter_phase(heap, GC_PHASE_RESIZE);
        gc_resize_heap(heap, give_back);
    }
    if (give_back)
        gc_drop_dead_hashes(heap);
    end_pause(heap, kind_of[effort]);
    if (heap->named->is_automatic) {
        const bool may_switch = cause != GC_CAUSE_REQUESTED && effort != GC_EFFORT_LAST_RESORT;
        if (may_switch && follow_pilot(heap, GC_NO_PLIGHT))
            effort = GC_EFFORT_COMPLETE;
        gc_pilot_note_pause(heap);
    }
    shuffle_if_configured(heap);
    return effort;
}

enum gc_effort gc_run_collection(struct gc_heap *heap, enum gc_effort effort, enum gc_cause cause)
{
    if (effort == GC_EFFORT_PARTIAL && gc_resize_is_overdue(heap))
        return collect(heap, GC_EFFORT_COMPLETE, GC_CAUSE_RESIZE, true);
    if (effort == GC_EFFORT_PARTIAL && heap->named->is_automatic && gc_finalizers_are_overdue(heap))
        return collect(heap, GC_EFFORT_COMPLETE, GC_CAUSE_FINALIZERS, false);
    if (effort == GC_EFFORT_PARTIAL && cause != GC_CAUSE_STRESS && gc_room_will_be_scarce(heap))
        return collect(heap, GC_EFFORT_COMPLETE, GC_CAUSE_HEAP_FULL, false);
    return collect(heap, effort, cause, false);
}

bool gc_run_rescue(struct gc_heap *heap)
{
    if (!heap->named->is_automatic || !follow_pilot(heap, GC_FOUND_NO_ROOM))
        return false;
    collect(heap, GC_EFFORT_LAST_RESORT, GC_CAUSE_HEAP_FULL, false);
    return true;
}

static uintptr_t collect_on_request(struct gc_heap *heap, uintptr_t kind)
{
    heap->sizing.futile_collections = 0;
    if (kind != GC_FULL)
        return collect(heap, GC_EFFORT_PARTIAL, GC_CAUSE_REQUESTED, false);
    const enum gc_effort effort = collect(heap, GC_EFFORT_COMPLETE, GC_CAUSE_REQUESTED, true);
    const bool could_give_more = heap->named->is_automatic && gc_is_sparse(heap);
    return could_give_more && follow_pilot(heap, GC_IS_SPARSE)
               ? collect(heap, GC_EFFORT_COMPLETE, GC_CAUSE_REQUESTED, true)
               : effort;
}

enum gc_status gc_collect(struct gc_mutator *mutator, enum gc_collection_kind kind)
{
    if (!gc_may_pause(mutator->heap))
        return GC_BAD_CALLER;
    gc_with_stack_captured(mutator->heap, collect_on_request, kind);
    return GC_OK;
}

static uintptr_t switch_on_request(struct gc_heap *heap, uintptr_t collector)
{
    return switch_to_named(heap, (const struct gc_collector *)collector, GC_CAUSE_REQUESTED, false);
}

enum gc_status gc_switch_collector(struct gc_mutator *mutator, const struct gc_collector *collector)
{
    if (!collector)
        return GC_UNKNOWN_COLLECTOR;
    if (!gc_may_pause(mutator->heap))
        return GC_BAD_CALLER;
    return (enum gc_status)gc_with_stack_captured(mutator->heap, switch_on_request,
                                                  (uintptr_t)collector);
}
