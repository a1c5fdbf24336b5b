/* gc/collectors/immix/sticky_immix.c: conservative Sticky Immix (Shahriyar, Blackburn and McKinley,
 * 2014), with the sticky marks of Demers and others (1990).
 *
 * Immix, made generational by leaving the marks set: a marked object is old. An ordinary collection
 * traces from the roots and from the old granules that the barrier has remembered, and stops at
 * every mark. It copies the young survivors together, unless they are pinned or there is no room,
 * and sweeps only the blocks that were allocated into. Old garbage waits for a full collection,
 * which clears the marks and is then that of `immix`. Choose it when most objects die young, and
 * the old ones stay.
 *
 * The paper's barrier remembers whole objects. This one remembers granules, so that one store into
 * a long vector does not have all of it scanned.
 *
 * Invariant between collections, beside that of lines.h:
 *   remembered  A slot of an old object that refers to a young one is in a remembered granule,
 *               unless `incomplete` is set.
 */
#include "gc/collectors/immix/sticky_immix.h"

#include "gc/heap/watch.h"
#include "gc/trace/settle.h"

/* ---- The barrier ----------------------------------------------------------------------------- */

void gc_sticky_remember(const struct gc_heap *heap, struct gc_sticky *sticky, gc_word *slot)
{
    gc_word *granule = gc_address_of((gc_word)slot);
    const bool is_weak = gc_weak_object_at(&heap->space, granule) != NULL;
    sticky->incomplete |= !gc_log_granule(&heap->space, &sticky->remembered, granule, is_weak);
    sticky->remembered_granules++;
}

/* ---- Collection ------------------------------------------------------------------------------ */

/* The loop is in trace/promotion.h, since counting has the same one. */
bool gc_sticky_trace_young(struct gc_heap *heap, struct gc_sticky *sticky,
                           gc_batch_function *occupy_lines)
{
    if (sticky->incomplete)
        return false;
    struct gc_promoter promoter;
    gc_open_promoter(
        &promoter, heap,
        (struct gc_promotion_policy){GC_BY_MARKS, &sticky->immix.evacuator, occupy_lines},
        &sticky->remembered);
    gc_visit_program_roots(heap, &promoter.visitor);
    gc_enter_phase(heap, GC_PHASE_COPY);
    gc_promote_reachable(&promoter);
    gc_settle(&(struct gc_settler){.heap = heap,
                                   .deferred = &promoter.weak_slots,
                                   .visitor = &promoter.visitor,
                                   .context = &promoter,
                                   .survives = gc_is_promoted,
                                   .drain = gc_promote_descendants});
    gc_close_promoter(&promoter);

    sticky->promoted_bytes = promoter.survivors.bytes;
    sticky->old_bytes += promoter.survivors.bytes;
    sticky->promotions += promoter.survivors.objects;
    sticky->parallel_collections += promoter.was_shared;
    return !promoter.incomplete;
}

static struct gc_yield make_all_old(struct gc_heap *heap, struct gc_sticky *sticky,
                                    struct gc_yield yield)
{
    gc_watch_all_objects(heap, GC_MARKED);
    gc_empty_store_log(&sticky->remembered);
    sticky->incomplete = false;
    sticky->old_bytes = yield.used_bytes;
    return yield;
}

struct gc_yield gc_sticky_collect_fully(struct gc_heap *heap, struct gc_sticky *sticky,
                                        enum gc_effort effort, enum gc_pressure pressure)
{
    gc_enter_phase(heap, GC_PHASE_OTHER);
    gc_unwatch_all_objects(heap, GC_MARKED);
    return make_all_old(heap, sticky,
                        gc_immix_collect(heap, &sticky->immix, effort, pressure, GC_START));
}

static void occupy_lines(struct gc_heap *heap, const struct gc_batch *survivors, bool is_shared)
{
    const struct gc_sticky *self = heap->collector_state;
    gc_count_in_lines(&self->immix.lines, survivors, 1, is_shared);
}

static struct gc_yield collect(struct gc_heap *heap, enum gc_effort effort,
                               enum gc_pressure pressure)
{
    struct gc_sticky *self = heap->collector_state;
    gc_reopen_copy_window(&self->immix);
    const struct gc_yield yield =
        effort == GC_EFFORT_PARTIAL && gc_sticky_trace_young(heap, self, occupy_lines)
            ? gc_end_young_collection(heap, &self->immix, GC_MARKED, self->old_bytes,
                                      self->promoted_bytes)
            : gc_sticky_collect_fully(heap, self, effort, pressure);
    return gc_reserve_for_survivors(heap, &self->immix, yield);
}

/* ---- Switching, and observation -------------------------------------------------------------- */

struct gc_yield gc_sticky_adopt(struct gc_heap *heap, struct gc_sticky *sticky, size_t live_bytes)
{
    sticky->remembered = gc_make_store_log(&heap->ledger);
    return make_all_old(heap, sticky, gc_immix_adopt(heap, &sticky->immix, live_bytes));
}

void gc_sticky_release(struct gc_heap *heap, struct gc_sticky *sticky)
{
    gc_unwatch_all_objects(heap, GC_MARKED);
    gc_free_store_log(&sticky->remembered);
}

/* Returns how many of the object's granules are unwatched. */
static size_t verify_old_object(const struct gc_space *space, struct gc_verifier *verifier,
                                gc_word *object)
{
    size_t unwatched = 0;
    const struct gc_slots slots = gc_object_slots(object);
    for (const gc_word *slot = slots.first; slot < slots.end; slot++) {
        if (!(*gc_metadata_of(space, (uintptr_t)slot) & GC_WATCHED))
            unwatched += slot == slots.first || (uintptr_t)slot % GC_GRANULE_SIZE == 0;
        else if (gc_refers_to_object(space, *slot) && !(*gc_metadata_of(space, *slot) & GC_MARKED))
            gc_report(verifier, "remembered", object, slot,
                      "a watched slot refers to a young object: a store skipped the barrier");
    }
    return unwatched;
}

void gc_sticky_verify(struct gc_verifier *verifier, const struct gc_sticky *sticky)
{
    const struct gc_space *space = sticky->immix.lines.space;
    size_t unwatched = 0;
    struct gc_walk walk = gc_walk_objects(space, GC_MARKED);
    for (gc_word *object; (object = gc_next_object(&walk));)
        if (gc_is_well_formed(space, object))
            unwatched += verify_old_object(space, verifier, object);
    if (!sticky->incomplete &&
        unwatched != gc_worklist_length(&sticky->remembered.granules) +
                         gc_worklist_length(&sticky->remembered.weak_granules))
        gc_report(verifier, "remembered", NULL, NULL, "an old granule is unwatched and forgotten");
    gc_immix_verify(verifier, &sticky->immix, GC_MARKED);
}

void gc_sticky_report(const struct gc_sticky *sticky, gc_figure_function *report, void *context)
{
    report("promoted-objects", sticky->promotions, context);
    report("remembered-granules", sticky->remembered_granules, context);
    report("parallel-collections", sticky->parallel_collections, context);
    gc_immix_report(&sticky->immix, report, context);
}

/* ---- Sticky Immix by itself ------------------------------------------------------------------ */

static struct gc_yield adopt(struct gc_heap *heap, size_t live_bytes, enum gc_pressure pressure)
{
    (void)pressure;
    struct gc_sticky *self = heap->collector_state;
    return gc_reserve_for_survivors(heap, &self->immix, gc_sticky_adopt(heap, self, live_bytes));
}

static struct gc_range refill(struct gc_heap *heap, size_t bytes, struct gc_range leftover)
{
    struct gc_sticky *self = heap->collector_state;
    return gc_immix_refill(heap, &self->immix, bytes, leftover);
}

static void note_large_object(struct gc_heap *heap, gc_word *object, size_t bytes)
{
    (void)bytes;
    const struct gc_sticky *self = heap->collector_state;
    gc_touch(&self->immix.lines.recycling, &heap->space, (uintptr_t)object);
}

static void remember(struct gc_heap *heap, gc_word *slot)
{
    gc_sticky_remember(heap, heap->collector_state, slot);
}

static void release(struct gc_heap *heap)
{
    gc_sticky_release(heap, heap->collector_state);
}

static void verify(struct gc_heap *heap, struct gc_verifier *verifier)
{
    gc_sticky_verify(verifier, heap->collector_state);
}

static void report_figures(const struct gc_heap *heap, gc_figure_function *report, void *context)
{
    gc_sticky_report(heap->collector_state, report, context);
}

const struct gc_collector gc_sticky_immix = {
    .name = "sticky-immix",
    .other_name = "sticky-immix-cons",
    .summary = "Immix whose marks stay set, so that most collections trace only the young",
    .moves_objects = true,
    .has_nursery = true,
    .erases_the_dead = true,
    .state_bytes = sizeof(struct gc_sticky),

    .adopt = adopt,
    .refill = refill,
    .note_large_object = note_large_object,
    .before_store = remember,
    .collect = collect,
    .release = release,

    .verify = verify,
    .report_figures = report_figures,
};
