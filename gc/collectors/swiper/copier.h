/* gc/collectors/swiper/copier.h: one thread's part in a minor collection.
 *
 * A copier has a stack of work, and an allocation buffer in each destination. An item of work is a
 * reference to a survivor whose slots are still to be forwarded, or the address of a card.
 */
#ifndef MIDDEN_GC_COLLECTORS_SWIPER_COPIER_H
#define MIDDEN_GC_COLLECTORS_SWIPER_COPIER_H

#include <pthread.h>

#include "gc/collectors/swiper/cards.h"
#include "gc/heap/heap.h"
#include "gc/trace/roots.h"

enum gc_destination {
    GC_TO_SURVIVOR_SPACE,
    GC_TO_OLD_GENERATION,
    GC_DESTINATIONS,
};

/* What the copiers of one collection share. */
struct gc_scavenger {
    struct gc_heap *heap;
    struct gc_generations generations;
    uint8_t elder_age;    /* in age bits: an object that stays until then is tenured in place */
    pthread_mutex_t lock; /* guards all below, the heap's blocks and its hashes */
    struct gc_range windows[GC_DESTINATIONS]; /* from which buffers are cut */
    size_t taken_bytes[GC_DESTINATIONS];      /* in buffers, less what was given back */
    size_t survivor_blocks_left;
    size_t stayed_bytes;
    bool promotion_failed;
    bool incomplete; /* some work was dropped, which only a walk over the heap can find */
};

struct gc_copier {
    struct gc_visitor visitor; /* forwards a root */
    struct gc_scavenger *scavenger;
    struct gc_range buffers[GC_DESTINATIONS];
    struct gc_worklist stack;
    struct gc_worklist weak_slots; /* see trace/settle.h */
    uint64_t moved_objects;
    uint8_t promoted_from; /* an object whose metadata is no less than this is of age */
    uint8_t suspect_bits;  /* an object with none of these can be copied without more ado */
    bool parallel;
};

void gc_open_copier(struct gc_copier *copier, struct gc_scavenger *scavenger, bool parallel);
void gc_close_copier(struct gc_copier *copier);

/* Gives back the unused ends of its buffers. No other copier may be at work. */
void gc_return_buffers(struct gc_copier *copier);

void gc_note_dropped_work(struct gc_copier *copier);

/* Does at most `steps` items of work, the latest first. */
void gc_copy_some(struct gc_copier *copier, size_t steps);

/* Dirties the card of an old slot that refers to a young object. */
void gc_remember_if_young(const struct gc_generations *generations, const gc_word *slot);

/* The way that needs no memory, for a collection that is incomplete: a serial copier scans every
 * old object and every survivor again, and takes their weak references for strong. */
void gc_find_dropped_work(struct gc_copier *copier);

/* Finishes the work of a serial copier with `count` threads. Returns false, having done nothing, if
 * memory is too short for that. */
bool gc_copy_in_parallel(struct gc_copier *copier, size_t count);

#endif
