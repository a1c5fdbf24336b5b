/* gc/run/pilot.h: `auto`, which watches the collector at work and asks the policy what to do. */
#ifndef MIDDEN_GC_RUN_PILOT_H
#define MIDDEN_GC_RUN_PILOT_H

#include "gc/heap/space.h"
#include "gc/run/policy.h"

enum {
    GC_SURVIVAL_SAMPLES = 128
};

struct gc_pilot {
    struct gc_policy policy;
    size_t live_bytes; /* after the latest full collection or switch */
    double survival;   /* the latest that could be measured */
    size_t patience;   /* see gc_finalizers_are_overdue() */
    char reason[256];  /* of the latest decision */

    /* Since the latest pause. */
    double resumed;
    uint64_t allocated_before, stores_before, windows;
    uintptr_t samples[GC_SURVIVAL_SAMPLES]; /* a ring */
    size_t samples_taken;
    size_t to_next_sample; /* in bytes of windows */
};

/* Turns `auto` on or off, as `named` asks, and returns the collector that is to work. */
const struct gc_collector *gc_engage_pilot(struct gc_heap *heap, const struct gc_collector *named);

/* The rest are for when it is on. */
void gc_pilot_announce_start(struct gc_heap *heap);
void gc_pilot_note_window(struct gc_heap *heap, struct gc_range window);
void gc_pilot_note_pause(struct gc_heap *heap);

/* A nursery can go on for ever without a full collection, and an old object that has died would
 * never be finalized. So one is due when mark-sweep would have done one; or as many as eight, while
 * they find nothing to finalize. */
bool gc_finalizers_are_overdue(const struct gc_heap *heap);

/* After a collection. Announces any decision, and returns the collector to
 * switch to, or NULL. */
const struct gc_collector *gc_consult_pilot(struct gc_heap *heap, enum gc_plight plight);

#endif
