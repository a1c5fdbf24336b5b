#include "gc/trace/counts.h"

#include <string.h>

#include "gc/heap/watch.h"
#include "gc/trace/settle.h"

enum {
    /* A trace costs in proportion to the old data, and so must the links that call for one. */
    OLD_BYTES_PER_STALE_LINK = 64,
    STALE_LINKS_ALWAYS_ALLOWED = 1 << 15,
};

/* ---- The barrier ----------------------------------------------------------------------------- */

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

static void log_decrement(gc_word word, void *context)
{
    struct gc_counts *counts = context;
    if (gc_is_reference(word))
        log_word(counts, &counts->decrements, word);
}

static void log_decrements_of_values(struct gc_counts *counts, const gc_word *weak,
                                     struct gc_slots slots)
{
    if (gc_object_layout(weak) == GC_LAYOUT_EPHEMERON)
        for (const gc_word *slot = slots.first; slot < slots.end; slot++)
            if (gc_is_counted_slot(weak, slot))
                log_decrement(*slot, counts);
}

static inline void unwatch(struct gc_counts *counts, const gc_word *granule)
{
    log_word(counts, &counts->modified, (gc_word)granule);
    *gc_metadata_of(&counts->heap->space, (uintptr_t)granule) &= (uint8_t)~GC_WATCHED;
    counts->logged_granules++;
}

/* A key and its value are settled together, so they are logged together, even from two granules. */
static void log_weak_store(struct gc_counts *counts, gc_word *weak, gc_word *granule)
{
    struct gc_range logged = gc_granule_range(granule);
    if (gc_object_layout(weak) == GC_LAYOUT_EPHEMERON) {
        if (granule != weak && gc_role_in_weak_object(weak, &granule[0]) == GC_VALUE_SLOT)
            logged.start -= GC_GRANULE_SIZE;
        else if (&granule[1] < gc_object_slots(weak).end &&
                 gc_role_in_weak_object(weak, &granule[1]) == GC_KEY_SLOT)
            logged.end += GC_GRANULE_SIZE;
    }
    log_decrements_of_values(counts, weak, gc_slots_within(weak, logged));
    for (uintptr_t at = logged.start; at < logged.end; at += GC_GRANULE_SIZE)
        unwatch(counts, (const gc_word *)at);
}

void gc_log_store(struct gc_counts *counts, gc_word *slot)
{
    gc_word *granule = gc_address_of((gc_word)slot);
    gc_word *weak = gc_weak_object_at(&counts->heap->space, granule);
    if (weak) {
        log_weak_store(counts, weak, granule);
        return;
    }
    log_decrements(counts, gc_granule_slots(granule));
    unwatch(counts, granule);
}

/* ---- Increments ------------------------------------------------------------------------------ */

/* Returns the object's size. */
static inline size_t promote(struct gc_counts *counts, gc_word *object)
{
    const size_t bytes = gc_watch_object(&counts->heap->space, object);
    if (counts->policy->note_promotion)
        counts->policy->note_promotion(counts->heap, object, bytes);
    return bytes;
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
    gc_count_up(state);
    return reference;
}

/* Last slot first, so that the rest of a list waits below its element. */
static inline void increment_slots(struct gc_counts *counts, struct gc_slots slots)
{
    for (gc_word *slot = slots.end; slot-- > slots.first;)
        if (gc_is_reference(*slot))
            *slot = increment(counts, *slot);
}

static void defer(struct gc_counts *counts, const gc_word *weak, struct gc_slots slots)
{
    counts->incomplete |= !gc_defer_keys(&counts->weak_slots, weak, slots);
}

static bool increment_descendants(void *context)
{
    struct gc_counts *counts = context;
    while (!gc_worklist_is_empty(&counts->promoted)) {
        gc_word *object = (gc_word *)gc_pop(&counts->promoted);
        if (__builtin_expect(gc_is_weak_object(object), 0))
            defer(counts, object, gc_object_slots(object));
        else
            increment_slots(counts, gc_object_slots(object));
    }
    return !counts->incomplete;
}

static void increment_modified(struct gc_counts *counts)
{
    const struct gc_space *space = &counts->heap->space;
    while (!gc_worklist_is_empty(&counts->modified)) {
        gc_word *granule = (gc_word *)gc_pop(&counts->modified);
        *gc_metadata_of(space, (uintptr_t)granule) |= GC_WATCHED;
        gc_word *weak = gc_weak_object_at(space, granule);
        if (weak)
            defer(counts, weak, gc_slots_within(weak, gc_granule_range(granule)));
        else
            increment_slots(counts, gc_granule_slots(granule));
        increment_descendants(counts);
    }
}

/* ---- Roots ----------------------------------------------------------------------------------- */

static gc_word increment_reference(struct gc_visitor *visitor, gc_word reference)
{
    return increment((struct gc_counts *)visitor, reference);
}

static gc_word recount_reference(struct gc_visitor *visitor, gc_word reference)
{
    gc_count_up(gc_metadata_of(&((struct gc_counts *)visitor)->heap->space, reference));
    return reference;
}

struct root_counter {
    struct gc_visitor visitor;
    struct gc_counts *counts;
};

static gc_word count_root(struct gc_visitor *visitor, gc_word reference)
{
    struct gc_counts *counts = ((struct root_counter *)visitor)->counts;
    reference = gc_visit(&counts->visitor, reference);
    log_word(counts, &counts->root_decrements, reference);
    return reference;
}

/* The pin of an object says that it has been counted. */
static gc_word count_root_once(struct gc_visitor *visitor, gc_word reference)
{
    struct gc_counts *counts = ((struct root_counter *)visitor)->counts;
    const struct gc_space *space = &counts->heap->space;
    reference = gc_follow_forwarding(reference);
    if (*gc_metadata_of(space, reference) & GC_PINNED)
        return reference;
    reference = count_root(visitor, reference);
    if (!counts->incomplete)
        *gc_metadata_of(space, reference) |= GC_PINNED;
    return reference;
}

/* Through counts->visitor. */
static void count_roots(struct gc_counts *counts)
{
    gc_visit_ambiguous_roots(counts->heap, &(struct root_counter){{count_root}, counts}.visitor);
    const size_t truly_pinned = gc_worklist_length(&counts->root_decrements);
    gc_visit_client_roots(counts->heap, &(struct root_counter){{count_root_once}, counts}.visitor);
    for (size_t i = truly_pinned; i < gc_worklist_length(&counts->root_decrements); i++)
        *gc_metadata_of(&counts->heap->space, counts->root_decrements.items[i]) &=
            (uint8_t)~GC_PINNED;
}

/* ---- Weak references and finalizers ---------------------------------------------------------- */

static bool is_old(void *context, gc_word reference)
{
    const struct gc_counts *counts = context;
    return *gc_metadata_of(&counts->heap->space, gc_follow_forwarding(reference)) & GC_COUNT_MASK;
}

static void index_slot(void *context, gc_word *slot, enum gc_slot_fate fate)
{
    struct gc_counts *counts = context;
    if (fate == GC_HELD_FOR_ONCE)
        log_word(counts, &counts->root_decrements, *slot);
    if (fate != GC_HELD && !counts->incomplete)
        counts->incomplete = !gc_index_slot(&counts->weak_index, slot);
}

static void index_finalizer(void *context, gc_finalizer_number number)
{
    struct gc_counts *counts = context;
    if (!counts->incomplete)
        counts->incomplete = !gc_index_finalizer(&counts->weak_index, number);
}

static void settle_weak_references(struct gc_counts *counts)
{
    const struct gc_finalizers *table = &counts->heap->finalizers;
    for (gc_finalizer_number number = table->taken; number;) {
        const struct gc_finalizer *entry = gc_finalizer_at(table, number);
        log_decrement(entry->object, counts);
        log_decrement(entry->token, counts);
        number = entry->next;
    }
    gc_settle(&(struct gc_settler){.heap = counts->heap,
                                   .deferred = &counts->weak_slots,
                                   .visitor = &counts->visitor,
                                   .context = counts,
                                   .survives = is_old,
                                   .drain = increment_descendants,
                                   .note_slot = index_slot,
                                   .note_finalizer = index_finalizer});
}

bool gc_apply_increments(struct gc_counts *counts)
{
    if (counts->incomplete || counts->weak_index.link_count > counts->most_links)
        return false;
    counts->promoted_bytes = 0;
    counts->visitor.visit = increment_reference;
    count_roots(counts);
    gc_enter_phase(counts->heap, GC_PHASE_COUNT);
    increment_descendants(counts);
    increment_modified(counts);
    settle_weak_references(counts);
    return !counts->incomplete;
}

/* ---- Decrements ------------------------------------------------------------------------------ */

/* Returns false if the object lives on in a queue, where each of its finalizers holds a count. */
static bool notify_referrers(struct gc_counts *counts, const gc_word *object, uint8_t *state)
{
    const size_t queued = gc_queue_finalizers_of(&counts->weak_index, object);
    for (size_t i = 1; i < queued; i++)
        gc_count_up(state);
    if (!queued)
        gc_break_references_to(&counts->weak_index, object, log_decrement, counts);
    return !queued;
}

static void bury(struct gc_counts *counts, gc_word *object, uint8_t *metadata)
{
    if (__builtin_expect(metadata[0] & GC_INDEXED, 0) &&
        !notify_referrers(counts, object, metadata))
        return;
    const size_t bytes = gc_object_bytes(object);
    if (__builtin_expect(gc_is_weak_object(object), 0))
        log_decrements_of_values(counts, object, gc_object_slots(object));
    else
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
    gc_reset_worklist(&counts->weak_slots);
}

/* A decrement that is lost here only leaves garbage for the trace. */
void gc_apply_decrements(struct gc_counts *counts)
{
    gc_enter_phase(counts->heap, GC_PHASE_COUNT);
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

/* ---- Starting afresh ------------------------------------------------------------------------- */

void gc_init_counts(struct gc_counts *counts, struct gc_heap *heap,
                    const struct gc_count_policy *policy)
{
    *counts =
        (struct gc_counts){.heap = heap, .policy = policy, .weak_index = gc_make_weak_index(heap)};
    counts->modified = counts->decrements = counts->root_decrements = counts->promoted =
        counts->weak_slots = gc_make_worklist(&heap->ledger);
}

static inline void count_word(uintptr_t metadata, gc_word word)
{
    if (gc_is_reference(word))
        gc_count_up(gc_metadata_at(metadata, (const void *)word));
}

static void count_or_index_slots(struct gc_counts *counts, gc_word *weak)
{
    const struct gc_slots slots = gc_object_slots(weak);
    for (gc_word *slot = slots.first; slot < slots.end; slot++) {
        if (gc_is_counted_slot(weak, slot))
            count_word(counts->heap->space.metadata, *slot);
        else if (gc_is_reference(*slot))
            index_slot(counts, slot, GC_FOLLOWED);
    }
}

static void count_or_index_finalizers(struct gc_counts *counts)
{
    struct gc_finalizers *table = &counts->heap->finalizers;
    gc_make_finalizers_old(table);
    for (gc_finalizer_number number = 1; number <= table->count; number++) {
        const struct gc_finalizer *entry = gc_finalizer_at(table, number);
        count_word(counts->heap->space.metadata, entry->token);
        if (entry->state == GC_QUEUED)
            count_word(counts->heap->space.metadata, entry->object);
        else
            index_finalizer(counts, number);
    }
}

static void count_references_from(struct gc_counts *counts, size_t block)
{
    const struct gc_space *space = &counts->heap->space;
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
            if (gc_is_weak_object(object)) {
                count_or_index_slots(counts, object);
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
    counts->incomplete = false;
    gc_watch_all_objects(counts->heap, 0);
    for (size_t block = gc_next_block(space, 0); block != GC_NO_BLOCK;
         block = gc_next_block(space, block + 1))
        count_references_from(counts, block);
    counts->old_bytes = live_bytes;
    counts->promoted_bytes = 0;
    count_or_index_finalizers(counts);
    counts->most_links = 2 * counts->weak_index.link_count + live_bytes / OLD_BYTES_PER_STALE_LINK +
                         STALE_LINKS_ALWAYS_ALLOWED;
    counts->visitor.visit = recount_reference;
    gc_reset_worklist(&counts->root_decrements);
    count_roots(counts);
    start_epoch(counts);
}

void gc_suspend_counting(struct gc_counts *counts)
{
    gc_clear_weak_index(&counts->weak_index);
}

void gc_stop_counting(struct gc_counts *counts)
{
    gc_suspend_counting(counts);
    gc_unwatch_all_objects(counts->heap, GC_COUNT_MASK);
    gc_free_worklist(&counts->modified);
    gc_free_worklist(&counts->decrements);
    gc_free_worklist(&counts->root_decrements);
    gc_free_worklist(&counts->promoted);
    gc_free_worklist(&counts->weak_slots);
}

void gc_report_counts(const struct gc_counts *counts, gc_figure_function *report, void *context)
{
    report("promoted-objects", counts->promotions, context);
    report("freed-by-counts", counts->deaths, context);
    report("logged-granules", counts->logged_granules, context);
}
