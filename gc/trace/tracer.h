/* gc/trace/tracer.h: the state of a complete trace, and what a collector adds to one. */
#ifndef MIDDEN_GC_TRACE_TRACER_H
#define MIDDEN_GC_TRACE_TRACER_H

#include "gc/heap/heap.h"
#include "gc/trace/roots.h"

struct gc_tracer;

/* Any step may be NULL. */
struct gc_trace_policy {
    /* For a reference to an unmarked object, which may have been copied already: returns where the
     * object is to be from now on. */
    gc_word (*relocate)(struct gc_tracer *tracer, gc_word reference);

    /* Once for each live object, at its final address. */
    void (*note_survivor)(struct gc_tracer *tracer, gc_word *object, size_t bytes);

    /* Whether marking an object also sets `is_marked` of its block. */
    bool marks_blocks;

    /* A collector with a loop of its own gives these two, and none of the steps above. The first
     * gets each root, and the second follows what that has reached. They mark, count the live
     * bytes, defer weak objects and wake ephemerons, as the marking loop would. */
    gc_word (*own_visit)(struct gc_visitor *tracer, gc_word reference);
    void (*own_loop)(struct gc_tracer *tracer);

    /* What the time of its drain is called; by default, marking. */
    enum gc_phase phase;
};

/* The policies that add no step, and so can be run on several threads. */
static const struct gc_trace_policy gc_in_place = {0};
static const struct gc_trace_policy gc_in_place_with_blocks = {.marks_blocks = true};

/* Ephemerons whose key has not been reached, by key. See trace/weak.c. */
struct gc_waiting_room {
    struct gc_address_map first_by_key;
    struct gc_worklist links;
};

/* All that one marking thread changes, apart from marks and slots. */
struct gc_tracer {
    struct gc_visitor visitor;
    struct gc_heap *heap;
    const struct gc_trace_policy *policy;
    void *context; /* for the steps of the policy */
    struct gc_worklist stack;
    struct gc_worklist weak_objects; /* all that were reached, ephemerons too */
    struct gc_worklist ephemerons;   /* those whose key is to be looked at */
    struct gc_waiting_room waiting;
    size_t live_bytes;
    size_t next_sample; /* for prefetching as needed: when `live_bytes` reaches this, look again */
    bool finds_scattered;
    bool overflowed; /* some list lacks an entry, which only a walk over the heap can find */
};

struct gc_tracer gc_make_tracer(struct gc_heap *heap, const struct gc_trace_policy *policy);
void gc_free_tracer(struct gc_tracer *tracer);

/* For a newly marked object that finds no room on the stack. */
void gc_leave_unscanned(struct gc_tracer *tracer, gc_word *object);

void gc_defer_weak_object(struct gc_tracer *tracer, gc_word *object);

#endif
