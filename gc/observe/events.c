#include "gc/observe/events.h"

#include <errno.h>
#include <stdlib.h>

#include "gc/heap/heap.h"
#include "gc/heap/system.h"

/* ---- Names --------------------------------------------------------------------------------- */

#define NAME_IN(names, index)                                                                      \
    ((size_t)(index) < sizeof(names) / sizeof *(names) ? (names)[index] : "unknown")

const char *gc_event_kind_name(enum gc_event_kind kind)
{
    static const char *const names[] = {
        [GC_EVENT_ORDINARY] = "ordinary",       [GC_EVENT_FULL] = "full",
        [GC_EVENT_LAST_RESORT] = "last-resort", [GC_EVENT_SWITCH] = "switch",
        [GC_EVENT_DECISION] = "decision",       [GC_EVENT_SHUTDOWN] = "end",
    };
    return NAME_IN(names, kind);
}

const char *gc_cause_name(enum gc_cause cause)
{
    static const char *const names[] = {
        [GC_CAUSE_REQUESTED] = "requested",
        [GC_CAUSE_HEAP_FULL] = "heap-full",
        [GC_CAUSE_NURSERY_FULL] = "nursery-full",
        [GC_CAUSE_RESIZE] = "resize",
        [GC_CAUSE_STRESS] = "stress",
        [GC_CAUSE_SHUFFLE] = "shuffle",
        [GC_CAUSE_AUTO] = "auto",
    };
    return NAME_IN(names, cause);
}

const char *gc_phase_name(enum gc_phase phase)
{
    static const char *const names[] = {
        [GC_PHASE_MARK] = "mark",       [GC_PHASE_ROOTS] = "roots",
        [GC_PHASE_SPLIT] = "split",     [GC_PHASE_EVACUATE] = "evacuate",
        [GC_PHASE_COPY] = "copy",       [GC_PHASE_CARDS] = "cards",
        [GC_PHASE_COUNT] = "count",     [GC_PHASE_WEAK] = "weak",
        [GC_PHASE_SWEEP] = "sweep",     [GC_PHASE_FREE] = "free",
        [GC_PHASE_COMPACT] = "compact", [GC_PHASE_RELEASE] = "release",
        [GC_PHASE_ADOPT] = "adopt",     [GC_PHASE_RESIZE] = "resize",
        [GC_PHASE_OTHER] = "other",
    };
    return NAME_IN(names, phase);
}

/* ---- The record of a pause ----------------------------------------------------------------- */

static double seconds_of(const struct gc_heap *heap)
{
    return gc_seconds_now() - heap->events.origin;
}

double gc_heap_seconds(const struct gc_mutator *mutator)
{
    return seconds_of(mutator->heap);
}

struct gc_event gc_make_instant(const struct gc_heap *heap, enum gc_event_kind kind)
{
    /* Objects are freed only in pauses. */
    const uint64_t bytes = heap->stats.used_bytes + gc_allocated_since_collection(heap);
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
    struct gc_events *events = &heap->events;
    const uint64_t number = events->pause.number + 1;
    events->pause = gc_make_instant(heap, GC_EVENT_ORDINARY);
    events->pause.number = number;
    events->pause.cause = cause;
    events->pause.spans = events->spans;
    events->moved_before_pause = heap->stats.moved_objects;
    events->times_phases = events->listeners != NULL;
    events->open_span = (struct gc_span){
        .phase = events->times_phases ? GC_PHASE_ROOTS : GC_PHASE_OTHER,
        .start = events->pause.start,
    };
}

/* Returns the time now, at which the next span starts. */
static double close_span(struct gc_heap *heap)
{
    struct gc_events *events = &heap->events;
    struct gc_span *span = &events->open_span;
    const double now = seconds_of(heap);
    span->seconds = now - span->start;
    events->pause.phase_seconds[span->phase] += span->seconds;
    if (events->pause.span_count < GC_MOST_SPANS)
        events->spans[events->pause.span_count++] = *span;
    return now;
}

void gc_enter_phase(struct gc_heap *heap, enum gc_phase phase)
{
    struct gc_events *events = &heap->events;
    if (!events->times_phases || events->open_span.phase == phase)
        return;
    const double now = close_span(heap);
    events->open_span = (struct gc_span){.phase = phase, .start = now};
}

const struct gc_event *gc_end_pause_record(struct gc_heap *heap, enum gc_event_kind kind)
{
    struct gc_events *events = &heap->events;
    struct gc_event *pause = &events->pause;
    pause->seconds = close_span(heap) - pause->start;
    events->times_phases = false;
    pause->kind = kind;
    pause->collector = heap->collector;
    pause->after_bytes = heap->stats.used_bytes;
    pause->heap_bytes = heap->sizing.size * GC_BLOCK_BYTES;
    pause->moved_objects = heap->stats.moved_objects - events->moved_before_pause;
    pause->pinned_objects = heap->stats.pinned_objects;
    return pause;
}

/* ---- Listeners ----------------------------------------------------------------------------- */

struct gc_listener {
    gc_listener_function *function;
    void *context;
    struct gc_listener *next;
};

enum gc_status gc_add_listener(struct gc_mutator *mutator, gc_listener_function *listener,
                               void *context)
{
    struct gc_listener **link = &mutator->heap->events.listeners;
    while (*link)
        link = &(*link)->next;
    *link = malloc(sizeof **link);
    if (!*link)
        return GC_OUT_OF_MEMORY;
    **link = (struct gc_listener){listener, context, NULL};
    return GC_OK;
}

void gc_remove_listener(struct gc_mutator *mutator, gc_listener_function *listener, void *context)
{
    for (struct gc_listener **link = &mutator->heap->events.listeners; *link;
         link = &(*link)->next) {
        struct gc_listener *found = *link;
        if (found->function == listener && found->context == context) {
            *link = found->next;
            free(found);
            return;
        }
    }
}

void gc_announce(struct gc_heap *heap, const struct gc_event *event)
{
    /* The client may be allocating the message for a failed call. */
    const int client_errno = errno;
    for (const struct gc_listener *next = heap->events.listeners; next;) {
        const struct gc_listener listener = *next;
        next = listener.next;
        listener.function(event, listener.context);
    }
    errno = client_errno;
}

void gc_announce_decision(struct gc_heap *heap, const struct gc_collector *choice,
                          const char *reason)
{
    if (!heap->events.listeners)
        return;
    struct gc_event decision = gc_make_instant(heap, GC_EVENT_DECISION);
    decision.cause = GC_CAUSE_AUTO;
    decision.choice = choice;
    decision.reason = reason;
    gc_announce(heap, &decision);
}

void gc_dismiss_listeners(struct gc_heap *heap)
{
    if (!heap->events.listeners)
        return;
    const struct gc_event end = gc_make_instant(heap, GC_EVENT_SHUTDOWN);
    gc_announce(heap, &end);
    for (const struct gc_listener *first; (first = heap->events.listeners);)
        gc_remove_listener(&heap->thread.mutator, first->function, first->context);
}
