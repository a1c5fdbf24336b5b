/* gc/heap/journal.h: the record of a pause and its phases. */
#ifndef MIDDEN_GC_HEAP_JOURNAL_H
#define MIDDEN_GC_HEAP_JOURNAL_H

#include "gc/events.h"

enum {
    GC_MOST_SPANS = 64
};

struct gc_listener {
    gc_listener_function *function;
    void *context;
    struct gc_listener *next;
};

struct gc_journal {
    double origin; /* gc_seconds_now() when the heap was made */
    struct gc_listener *listeners;

    /* The pause under way, or else the latest. All but its phases is filled even if nobody listens;
     * its time is then all GC_PHASE_OTHER. */
    struct gc_event pause;
    uint64_t moved_before_pause;

    bool times_phases; /* in a pause, if someone listens */
    struct gc_span open_span;
    struct gc_span spans[GC_MOST_SPANS];
};

/* These two bracket a pause, and so define its time. The caller of the first may then set `from`
 * and `reason` in the record; the second returns it, finished. */
void gc_begin_pause_record(struct gc_heap *heap, enum gc_cause cause);
const struct gc_event *gc_end_pause_record(struct gc_heap *heap, enum gc_event_kind kind);

/* The time from now until the next such call belongs to `phase`. For the mutator's thread only;
 * outside a pause it does nothing. */
void gc_enter_phase(struct gc_heap *heap, enum gc_phase phase);

/* An event of this kind that is no pause, with the heap's present figures. */
struct gc_event gc_make_instant(const struct gc_heap *heap, enum gc_event_kind kind);

#endif
