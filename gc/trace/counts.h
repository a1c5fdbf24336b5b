/* gc/trace/counts.h: deferred, coalesced reference counts, whichever way memory is allocated.
 *
 * An object is young, and presumed dead, until its first increment; from then on it is old and its
 * slots are watched. The first store to a watched granule logs a decrement for each reference in
 * it, and unwatches it. The next collection increments what the granule holds by then, so the
 * stores between cost nothing. Roots count only at a collection, and until the next one; however
 * many refer to an object, they count once.
 *
 * A weak slot, the key of an ephemeron and a waiting finalizer hold no count; see weak_index.h. An
 * ephemeron's value does, as do the token of an old finalizer and an old object in a queue.
 *
 * Invariants between collections, checked by gc_verify_counts() unless `incomplete` is set:
 *   counted  A watched slot refers to no young object. If it does, a store skipped the barrier.
 *   exact    A count that is not stuck equals the watched slots that refer to the object, plus its
 *            decrements in the log and its counts from finalizers.
 */
#ifndef MIDDEN_GC_TRACE_COUNTS_H
#define MIDDEN_GC_TRACE_COUNTS_H

#include "gc/trace/promotion.h"
#include "gc/trace/weak_index.h"

struct gc_counts {
    struct gc_heap *heap;
    struct gc_promotion_policy promotion;
    gc_batch_function *note_deaths;
    struct gc_store_log modified;
    struct gc_worklist decrements;      /* due at the next collection */
    struct gc_worklist root_decrements; /* due at the one after; empty between collections */
    struct gc_weak_index weak_index;
    size_t most_links; /* in the index: beyond this, a trace is to clear out the stale ones */
    bool incomplete;   /* a list could not grow: only a trace can mend the counts */
    size_t old_bytes;
    size_t promoted_bytes, buried_bytes; /* by the latest collection */
    bool was_shared;                     /* among threads, so far */
    uint64_t logged_granules, promotions, deaths, parallel_collections;
};

static inline void gc_count_up(uint8_t *state)
{
    gc_count_up_from(state, *state, false);
}

/* Whether the slot holds a count while it is watched. */
static inline bool gc_is_counted_slot(const gc_word *object, const gc_word *slot)
{
    return !gc_is_weak_object(object) || gc_role_in_weak_object(object, slot) == GC_VALUE_SLOT;
}

/* Young survivors are copied if there is an evacuator. It and `note_survivors` may be NULL. */
void gc_init_counts(struct gc_counts *counts, struct gc_heap *heap, struct gc_evacuator *evacuator,
                    gc_batch_function *note_survivors, gc_batch_function *note_deaths);

/* Makes every object old, and counts from scratch. The heap is neutral. Nothing moves, and the
 * collector is not told. The second function is the part of that which leaves out the roots. */
void gc_recount(struct gc_counts *counts, size_t live_bytes);
void gc_count_heap_references(struct gc_counts *counts, size_t live_bytes);

void gc_log_store(struct gc_counts *counts, gc_word *slot);

/* The first half of a collection: increments from the roots and the logged granules, and from each
 * young object that thereby becomes old; see promotion.h. If it returns false a list could not
 * grow: slots may still refer to objects that have been copied, and a trace must follow at once. */
bool gc_apply_increments(struct gc_counts *counts);

/* The second half: the logged decrements, and those from each object that thereby dies; see
 * decrements.h. The young that remain are dead too. */
void gc_apply_decrements(struct gc_counts *counts);

/* Before a backup trace, which needs the mark bits. */
void gc_suspend_counting(struct gc_counts *counts);

/* Frees the lists and unwatches the heap. */
void gc_stop_counting(struct gc_counts *counts);

void gc_verify_counts(const struct gc_counts *counts, struct gc_verifier *verifier);
void gc_report_counts(const struct gc_counts *counts, gc_figure_function *report, void *context);

#endif
