#include "gc/heap/journal.h"

#include "gc/base/system.h"
#include "gc/heap/heap.h"

static double seconds_of(const struct gc_heap *heap)
{
    return gc_seconds_now() - heap->journal.origin;
}

double gc_heap_seconds(const struct gc_mutator *mutator)
{
    return seconds_of(mutator->heap);
}

struct gc_event gc_make_instant(const struct gc_heap *heap, enum gc_event_kind kind)
{
    /* Objects are freed only in pauses. */
    const uint64_t bytes = heap->latest.used_bytes + gc_allocated_since_collection(heap);
    return (struct gc_event){
        .kind = kind,
        .collector = heap->collector,
        .start = seconds_of(heap),
        .allocated_bytes = gc_allocated_bytes(heap),
        .before_bytes = bytes,
        .after_bytes = bytes,
        .heap_bytes = heap->sizing.size * GC_BLOCK_BYTES,
    };
}

void gc_begin_pause_record(struct gc_heap *heap, enum gc_cause cause)
{
    struct gc_journal *journal = &heap->journal;
    const uint64_t number = journal->pause.number + 1;
    journal->pause = gc_make_instant(heap, GC_EVENT_ORDINARY);
    journal->pause.number = number;
    journal->pause.cause = cause;
    journal->pause.spans = journal->spans;
    journal->moved_before_pause = heap->stats.moved_objects;
    journal->times_phases = journal->listeners != NULL;
    journal->open_span = (struct gc_span){
        .phase = journal->times_phases ? GC_PHASE_ROOTS : GC_PHASE_OTHER,
        .start = journal->pause.start,
    };
}

/* Returns the time now, at which the next span starts. */
static double close_span(struct gc_heap *heap)
{
    struct gc_journal *journal = &heap->journal;
    struct gc_span *span = &journal->open_span;
    const double now = seconds_of(heap);
    span->seconds = now - span->start;
    journal->pause.phase_seconds[span->phase] += span->seconds;
    if (journal->pause.span_count < GC_MOST_SPANS)
        journal->spans[journal->pause.span_count++] = *span;
    return now;
}

void gc_enter_phase(struct gc_heap *heap, enum gc_phase phase)
{
    struct gc_journal *journal = &heap->journal;
    if (!journal->times_phases || journal->open_span.phase == phase)
        return;
    const double now = close_span(heap);
    journal->open_span = (struct gc_span){.phase = phase, .start = now};
}

const struct gc_event *gc_end_pause_record(struct gc_heap *heap, enum gc_event_kind kind)
{
    struct gc_journal *journal = &heap->journal;
    struct gc_event *pause = &journal->pause;
    pause->seconds = close_span(heap) - pause->start;
    journal->times_phases = false;
    pause->kind = kind;
    pause->collector = heap->collector;
    pause->after_bytes = heap->latest.used_bytes;
    pause->heap_bytes = heap->sizing.size * GC_BLOCK_BYTES;
    pause->moved_objects = heap->stats.moved_objects - journal->moved_before_pause;
    pause->pinned_objects = heap->stats.pinned_objects;
    return pause;
}
