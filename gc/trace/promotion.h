/* gc/trace/promotion.h: the trace of the young objects, for collectors that keep ages in side
 * bytes.
 *
 *     promote(reference):
 *         if the object is young:
 *             copy it, if it may move and there is room
 *             make it old, watch its slots, and push it
 *         under counting, increment its count
 *
 *     promote the roots, and what the changed granules of old objects refer to
 *     while the stack is not empty:
 *         promote what the slots of pop() refer to
 *
 * An object is old if it has a mark or, under counting, a count. So the increments of a counting
 * collector are this same trace. Threads join it once it is long enough, and steal each other's
 * work.
 */
#ifndef MIDDEN_GC_TRACE_PROMOTION_H
#define MIDDEN_GC_TRACE_PROMOTION_H

#include "gc/trace/evacuate.h"
#include "gc/trace/roots.h"
#include "gc/trace/tally.h"

/* The granules of old objects that the barrier has unwatched. */
struct gc_store_log {
    struct gc_worklist granules;
    struct gc_worklist weak_granules; /* those in weak objects */
};

static inline struct gc_store_log gc_make_store_log(struct gc_ledger *ledger)
{
    return (struct gc_store_log){gc_make_worklist(ledger), gc_make_worklist(ledger)};
}

/* Unwatches the granule. False if the log has no room for it. */
static inline bool gc_log_granule(const struct gc_space *space, struct gc_store_log *log,
                                  const gc_word *granule, bool is_weak)
{
    *gc_metadata_of(space, (uintptr_t)granule) &= (uint8_t)~GC_WATCHED;
    return gc_push(is_weak ? &log->weak_granules : &log->granules, (gc_word)granule);
}

void gc_empty_store_log(struct gc_store_log *log);
void gc_free_store_log(struct gc_store_log *log);

enum gc_ageing {
    GC_BY_MARKS,
    GC_BY_COUNTS,
};

struct gc_promotion_policy {
    enum gc_ageing ageing;
    struct gc_evacuator *evacuator;    /* NULL if nothing moves, which only counting allows */
    gc_batch_function *note_survivors; /* at their final addresses; may be NULL */
};

/* One thread's part. */
struct gc_promoter {
    struct gc_visitor visitor; /* promotes a root */
    struct gc_heap *heap;
    enum gc_ageing ageing;
    struct gc_evacuator *evacuator;
    struct gc_store_log *log;
    struct gc_worklist stack;
    struct gc_worklist weak_slots; /* see settle.h */
    struct gc_tally survivors;
    bool incomplete; /* a list could not grow: a complete trace must follow at once */
    bool was_shared;
};

void gc_open_promoter(struct gc_promoter *promoter, struct gc_heap *heap,
                      struct gc_promotion_policy policy, struct gc_store_log *log);

/* After the roots: promotes all that they and the log lead to, and sizes the nursery by that. */
void gc_promote_reachable(struct gc_promoter *promoter);

/* For struct gc_settler, with the promoter as its context. */
bool gc_is_promoted(void *promoter, gc_word reference);
bool gc_promote_descendants(void *promoter);

/* It leaves the log empty, and the sums of `survivors` complete. */
void gc_close_promoter(struct gc_promoter *promoter);

#endif
