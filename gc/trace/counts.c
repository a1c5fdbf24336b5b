#include "gc/trace/counts.h"

#include "gc/heap/watch.h"
#include "gc/trace/decrements.h"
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

static inline void log_decrement(gc_word word, struct gc_counts *counts)
{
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

static inline void unwatch(struct gc_counts *counts, const gc_word *granule, bool is_weak)
{
    if (!gc_log_granule(&counts->heap->space, &counts->modified, granule, is_weak))
        counts->incomplete = true;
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
        unwatch(counts, (const gc_word *)at, true);
}

void gc_log_store(struct gc_counts *counts, gc_word *slot)
{
    gc_word *granule = gc_address_of((gc_word)slot);
    gc_word *weak = gc_weak_object_at(&counts->heap->space, granule);
    if (weak) {
        log_weak_store(counts, weak, granule);
        return;
    }
    log_decrement(granule[1], counts);
    log_decrement(granule[0], counts);
    unwatch(counts, granule, false);
}

/* ---- Roots ----------------------------------------------------------------------------------- */

struct root_counter {
    struct gc_visitor visitor;
    struct gc_counts *counts;
    struct gc_visitor *incrementer; /* NULL if all objects are old */
};

static gc_word count_root(struct gc_visitor *visitor, gc_word reference)
{
    const struct root_counter *counter = (struct root_counter *)visitor;
    if (counter->incrementer)
        reference = gc_visit(counter->incrementer, reference);
    else
        gc_count_up(gc_metadata_of(&counter->counts->heap->space, reference));
    log_word(counter->counts, &counter->counts->root_decrements, reference);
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

static void count_roots(struct gc_counts *counts, struct gc_visitor *incrementer)
{
    gc_visit_ambiguous_roots(counts->heap,
                             &(struct root_counter){{count_root}, counts, incrementer}.visitor);
    const size_t truly_pinned = gc_worklist_length(&counts->root_decrements);
    gc_visit_client_roots(counts->heap,
                          &(struct root_counter){{count_root_once}, counts, incrementer}.visitor);
    for (size_t i = truly_pinned; i < gc_worklist_length(&counts->root_decrements); i++)
        *gc_metadata_of(&counts->heap->space, counts->root_decrements.items[i]) &=
            (uint8_t)~GC_PINNED;
}

/* ---- A collection ---------------------------------------------------------------------------- */

struct increments {
    struct gc_promoter promoter;
    struct gc_counts *counts;
};

static void index_slot(void *context, gc_word *slot, enum gc_slot_fate fate)
{
    struct gc_counts *counts = ((struct increments *)context)->counts;
    if (fate == GC_HELD_FOR_ONCE)
        log_word(counts, &counts->root_decrements, *slot);
    if (fate != GC_HELD && !counts->incomplete)
        counts->incomplete = !gc_index_slot(&counts->weak_index, slot);
}

static void index_finalizer(void *context, gc_finalizer_number number)
{
    struct gc_counts *counts = ((struct increments *)context)->counts;
    if (!counts->incomplete)
        counts->incomplete = !gc_index_finalizer(&counts->weak_index, number);
}

static void settle_weak_references(struct increments *increments)
{
    struct gc_counts *counts = increments->counts;
    const struct gc_finalizers *table = &counts->heap->finalizers;
    for (gc_finalizer_number number = table->taken; number;) {
        const struct gc_finalizer *entry = gc_finalizer_at(table, number);
        log_decrement(entry->object, counts);
        log_decrement(entry->token, counts);
        number = entry->next;
    }
    gc_settle(&(struct gc_settler){.heap = counts->heap,
                                   .deferred = &increments->promoter.weak_slots,
                                   .visitor = &increments->promoter.visitor,
                                   .context = increments,
                                   .survives = gc_is_promoted,
                                   .drain = gc_promote_descendants,
                                   .note_slot = index_slot,
                                   .note_finalizer = index_finalizer});
}

bool gc_apply_increments(struct gc_counts *counts)
{
    if (counts->incomplete || counts->weak_index.link_count > counts->most_links)
        return false;
    struct increments increments = {.counts = counts};
    struct gc_promoter *promoter = &increments.promoter;
    gc_open_promoter(promoter, counts->heap, counts->promotion, &counts->modified);
    count_roots(counts, &promoter->visitor);
    gc_enter_phase(counts->heap, GC_PHASE_COUNT);
    gc_promote_reachable(promoter);
    settle_weak_references(&increments);
    gc_close_promoter(promoter);

    counts->promoted_bytes = promoter->survivors.bytes;
    counts->old_bytes += promoter->survivors.bytes;
    counts->promotions += promoter->survivors.objects;
    counts->was_shared = promoter->was_shared;
    counts->incomplete |= promoter->incomplete;
    return !counts->incomplete;
}

/* Empties the logs, but for the decrements that this collection's roots are due. */
static void start_epoch(struct gc_counts *counts)
{
    const struct gc_worklist roots = counts->root_decrements;
    counts->root_decrements = counts->decrements;
    counts->decrements = roots;
    gc_reset_worklist(&counts->root_decrements);
    gc_empty_store_log(&counts->modified);
}

void gc_apply_decrements(struct gc_counts *counts)
{
    gc_enter_phase(counts->heap, GC_PHASE_FREE);
    counts->parallel_collections += gc_bury_the_dead(counts) || counts->was_shared;
    start_epoch(counts);
}

/* ---- Starting afresh ------------------------------------------------------------------------- */

void gc_init_counts(struct gc_counts *counts, struct gc_heap *heap, struct gc_evacuator *evacuator,
                    gc_batch_function *note_survivors, gc_batch_function *note_deaths)
{
    *counts = (struct gc_counts){.heap = heap,
                                 .promotion = {GC_BY_COUNTS, evacuator, note_survivors},
                                 .note_deaths = note_deaths,
                                 .modified = gc_make_store_log(&heap->ledger),
                                 .decrements = gc_make_worklist(&heap->ledger),
                                 .root_decrements = gc_make_worklist(&heap->ledger),
                                 .weak_index = gc_make_weak_index(heap)};
}

void gc_recount(struct gc_counts *counts, size_t live_bytes)
{
    gc_enter_phase(counts->heap, GC_PHASE_COUNT);
    counts->incomplete = false;
    gc_watch_all_objects(counts->heap, 0);
    gc_count_heap_references(counts, live_bytes);
    counts->old_bytes = live_bytes;
    counts->promoted_bytes = 0;
    counts->most_links = 2 * counts->weak_index.link_count + live_bytes / OLD_BYTES_PER_STALE_LINK +
                         STALE_LINKS_ALWAYS_ALLOWED;
    gc_reset_worklist(&counts->root_decrements);
    count_roots(counts, NULL);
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
    gc_free_store_log(&counts->modified);
    gc_free_worklist(&counts->decrements);
    gc_free_worklist(&counts->root_decrements);
}

void gc_report_counts(const struct gc_counts *counts, gc_figure_function *report, void *context)
{
    report("promoted-objects", counts->promotions, context);
    report("freed-by-counts", counts->deaths, context);
    report("logged-granules", counts->logged_granules, context);
    report("parallel-collections", counts->parallel_collections, context);
}
