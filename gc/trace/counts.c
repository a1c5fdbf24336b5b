#include "gc/trace/counts.h"

#include <stdlib.h>
#include <string.h>

#include "gc/heap/watch.h"

static void log_word(struct gc_counts *counts, struct gc_worklist *list, gc_word word)
{
    if (!gc_push(list, word))
        counts->incomplete = true;
}

/* Last slot first, so that deaths go through memory in the order of the promotions. A decrement
 * that kills reads its object, which has mostly left the cache. */
static inline void log_decrements(struct gc_counts *counts, struct gc_slots slots)
{
    for (const gc_word *slot = slots.end; slot-- > slots.first;)
        if (gc_is_reference(*slot)) {
            __builtin_prefetch(gc_address_of(*slot));
            log_word(counts, &counts->decrements, *slot);
        }
}

void gc_log_store(struct gc_counts *counts, gc_word *slot)
{
    gc_word *granule = gc_address_of((gc_word)slot);
    log_decrements(counts, gc_granule_slots(granule));
    log_word(counts, &counts->modified, (gc_word)granule);
    *gc_metadata_of(&counts->heap->space, (uintptr_t)granule) &= (uint8_t)~GC_WATCHED;
    counts->logged_granules++;
}

/* Returns the object's size. */
static inline size_t promote(struct gc_counts *counts, gc_word *object)
{
    const size_t bytes = gc_watch_object(&counts->heap->space, object);
    if (counts->policy->note_promotion)
        counts->policy->note_promotion(counts->heap, object, bytes);
    return bytes;
}

static inline void count_up(uint8_t *state)
{
    if ((*state & GC_COUNT_MASK) != GC_COUNT_MASK)
        *state += GC_COUNT_ONE;
}

static inline gc_word increment(struct gc_counts *counts, gc_word reference)
{
    struct gc_heap *heap = counts->heap;
    uint8_t *state = gc_metadata_of(&heap->space, reference);
    if (!(*state & GC_COUNT_MASK) && counts->policy->relocate) {
        reference = counts->policy->relocate(heap, reference);
        state = gc_metadata_of(&heap->space, reference);
    }
    if (!(*state & GC_COUNT_MASK)) {
        const size_t bytes = promote(counts, gc_address_of(reference));
        counts->old_bytes += bytes;
        counts->promoted_bytes += bytes;
        log_word(counts, &counts->promoted, (gc_word)gc_address_of(reference));
        counts->promotions++;
    }
    count_up(state);
    return reference;
}

/* Last slot first, so that the rest of a list waits below its element. */
static inline void increment_slots(struct gc_counts *counts, struct gc_slots slots)
{
    for (gc_word *slot = slots.end; slot-- > slots.first;)
        if (gc_is_reference(*slot))
            *slot = increment(counts, *slot);
}

static void increment_descendants(struct gc_counts *counts)
{
    while (!gc_worklist_is_empty(&counts->promoted))
        increment_slots(counts, gc_object_slots((gc_word *)gc_pop(&counts->promoted)));
}

static gc_word increment_root(struct gc_visitor *visitor, gc_word reference)
{
    struct gc_counts *counts = (struct gc_counts *)visitor;
    reference = increment(counts, reference);
    log_word(counts, &counts->root_decrements, reference);
    return reference;
}

static void increment_modified(struct gc_counts *counts)
{
    while (!gc_worklist_is_empty(&counts->modified)) {
        gc_word *granule = (gc_word *)gc_pop(&counts->modified);
        *gc_metadata_of(&counts->heap->space, (uintptr_t)granule) |= GC_WATCHED;
        increment_slots(counts, gc_granule_slots(granule));
        increment_descendants(counts);
    }
}

static void bury(struct gc_counts *counts, gc_word *object, uint8_t *metadata)
{
    const size_t bytes = gc_object_bytes(object);
    log_decrements(counts, gc_object_slots(object));
    metadata[0] = 0;
    if (bytes > GC_GRANULE_SIZE)
        memset(metadata, 0, bytes / GC_GRANULE_SIZE);
    counts->old_bytes -= bytes;
    counts->deaths++;
    counts->policy->note_death(counts->heap, object, bytes);
}

/* Empties the logs, but for the decrements that this collection's roots are due. */
static void start_epoch(struct gc_counts *counts)
{
    const struct gc_worklist roots = counts->root_decrements;
    counts->root_decrements = counts->decrements;
    counts->decrements = roots;
    gc_reset_worklist(&counts->root_decrements);
    gc_reset_worklist(&counts->modified);
    gc_reset_worklist(&counts->promoted);
}

bool gc_apply_increments(struct gc_counts *counts)
{
    if (counts->incomplete)
        return false;
    counts->promoted_bytes = 0;
    counts->visitor.visit = increment_root;
    gc_visit_all_roots(counts->heap, &counts->visitor);
    gc_enter_phase(counts->heap, GC_PHASE_COUNT);
    increment_descendants(counts);
    increment_modified(counts);
    return !counts->incomplete;
}

/* A decrement that is lost here only leaves garbage for the trace. */
void gc_apply_decrements(struct gc_counts *counts)
{
    while (!gc_worklist_is_empty(&counts->decrements)) {
        const gc_word reference = gc_pop(&counts->decrements);
        uint8_t *state = gc_metadata_of(&counts->heap->space, reference);
        GC_ASSERT(*state & GC_COUNT_MASK, "each decrement had its increment");
        if ((*state & GC_COUNT_MASK) == GC_COUNT_ONE)
            bury(counts, gc_address_of(reference), state);
        else if ((*state & GC_COUNT_MASK) != GC_COUNT_MASK)
            *state -= GC_COUNT_ONE;
    }
    start_epoch(counts);
}

void gc_init_counts(struct gc_counts *counts, struct gc_heap *heap,
                    const struct gc_count_policy *policy)
{
    *counts = (struct gc_counts){.heap = heap, .policy = policy};
    counts->modified = counts->decrements = counts->root_decrements = counts->promoted =
        gc_make_worklist(&heap->ledger);
}

static gc_word recount_root(struct gc_visitor *visitor, gc_word reference)
{
    struct gc_counts *counts = (struct gc_counts *)visitor;
    count_up(gc_metadata_of(&counts->heap->space, reference));
    log_word(counts, &counts->root_decrements, reference);
    return reference;
}

static inline void count_word(uintptr_t metadata, gc_word word)
{
    if (gc_is_reference(word))
        count_up(gc_metadata_at(metadata, (const void *)word));
}

static void count_references_from(const struct gc_space *space, size_t block)
{
    const uintptr_t metadata = space->metadata; /* a count may alias it, but not a local */
    const uintptr_t start = gc_block_start(space, block);
    for (uintptr_t group = start; group < start + GC_BLOCK_BYTES; group += GC_GROUP_BYTES) {
        uint64_t starts = gc_group_mask(gc_metadata_at(metadata, (const void *)group), GC_START);
        for (; starts; starts &= starts - 1) {
            gc_word *object = gc_granule_in((gc_word *)group, (size_t)__builtin_ctzll(starts));
            const gc_word first = object[0];
            __builtin_prefetch((const char *)object + 2 * (size_t)GC_GROUP_BYTES);
            if (__builtin_expect(!gc_is_header(first), 1)) {
                count_word(metadata, first);
                count_word(metadata, object[1]);
                continue;
            }
            const struct gc_slots slots = gc_object_slots(object);
            for (const gc_word *slot = slots.first; slot < slots.end; slot++)
                count_word(metadata, *slot);
        }
    }
}

void gc_recount(struct gc_counts *counts, size_t live_bytes)
{
    const struct gc_space *space = &counts->heap->space;
    gc_enter_phase(counts->heap, GC_PHASE_COUNT);
    gc_watch_all_objects(counts->heap, 0);
    for (size_t block = gc_next_block(space, 0); block != GC_NO_BLOCK;
         block = gc_next_block(space, block + 1))
        count_references_from(space, block);
    counts->old_bytes = live_bytes;
    counts->promoted_bytes = 0;
    counts->incomplete = false;
    counts->visitor.visit = recount_root;
    gc_reset_worklist(&counts->root_decrements);
    gc_visit_all_roots(counts->heap, &counts->visitor);
    start_epoch(counts);
}

void gc_stop_counting(struct gc_counts *counts)
{
    gc_unwatch_all_objects(counts->heap, GC_COUNT_MASK);
    gc_free_worklist(&counts->modified);
    gc_free_worklist(&counts->decrements);
    gc_free_worklist(&counts->root_decrements);
    gc_free_worklist(&counts->promoted);
}

/* The counts that the verifier expects, in a table that is laid out like the metadata. */
static uint8_t *expected_count(const struct gc_space *space, uint8_t *table, gc_word reference)
{
    return &table[(reference - space->base) / GC_GRANULE_SIZE];
}

static void tally_watched_slots(const struct gc_space *space, struct gc_verifier *verifier,
                                uint8_t *table, gc_word *object)
{
    const struct gc_slots slots = gc_object_slots(object);
    for (const gc_word *slot = slots.first; slot < slots.end; slot++) {
        if (!(*gc_metadata_of(space, (uintptr_t)slot) & GC_WATCHED) ||
            !gc_refers_to_object(space, *slot))
            continue;
        if (*gc_metadata_of(space, *slot) & GC_COUNT_MASK)
            count_up(expected_count(space, table, *slot));
        else
            gc_report(verifier, "counted", object, slot,
                      "a watched slot refers to a young object: a store skipped the barrier");
    }
}

void gc_verify_counts(const struct gc_counts *counts, struct gc_verifier *verifier)
{
    const struct gc_space *space = &counts->heap->space;
    uint8_t *table = counts->incomplete ? NULL : calloc(space->frontier + 1, GC_BLOCK_GRANULES);
    if (!table)
        return;
    for (const gc_word *entry = counts->decrements.items; entry < counts->decrements.top; entry++) {
        if (gc_refers_to_object(space, *entry))
            count_up(expected_count(space, table, *entry));
        else
            gc_report(verifier, "exact", NULL, NULL, "a logged decrement is for no object");
    }
    struct gc_walk walk = gc_walk_objects(space, GC_START);
    for (gc_word *object; (object = gc_next_object(&walk));)
        if (gc_is_well_formed(space, object))
            tally_watched_slots(space, verifier, table, object);

    walk = gc_walk_objects(space, GC_START);
    for (const gc_word *object; (object = gc_next_object(&walk));) {
        const uint8_t count = *gc_metadata_of(space, (uintptr_t)object) & GC_COUNT_MASK;
        if (count != GC_COUNT_MASK && count != *expected_count(space, table, (gc_word)object))
            gc_report(verifier, "exact", object, NULL, "the count differs from the references");
    }
    free(table);
}

void gc_report_counts(const struct gc_counts *counts, gc_figure_function *report, void *context)
{
    report("promoted-objects", counts->promotions, context);
    report("freed-by-counts", counts->deaths, context);
    report("logged-granules", counts->logged_granules, context);
}
