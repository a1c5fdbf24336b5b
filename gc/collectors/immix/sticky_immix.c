/* gc/collectors/immix/sticky_immix.c: conservative Sticky Immix (Shahriyar, Blackburn and McKinley,
 * 2014), with the sticky marks of Demers and others (1990).
 *
 * Immix, made generational by leaving the marks set: a marked object is old. An ordinary collection
 * traces from the roots and from the old granules that the barrier has remembered, and stops at
 * every mark. It copies the young survivors together, unless they are pinned or there is no room,
 * and sweeps only the blocks that were allocated into. It runs on one thread.
 * Old garbage waits for a full collection, which clears the marks and is then
 * that of `immix`. Choose it when most objects die young, and the old ones stay.
 *
 * The paper's barrier remembers whole objects. This one remembers granules, so that one store into
 * a long vector does not have all of it scanned.
 *
 * Invariant between collections, beside that of lines.h:
 *   remembered  A slot of an old object that refers to a young one is in a remembered granule,
 *               unless `incomplete` is set.
 */
#include "gc/collectors/immix/young.h"
#include "gc/heap/watch.h"
#include "gc/trace/settle.h"
#include "gc/trace/weak.h"

struct sticky_immix {
    struct gc_immix immix;
    struct gc_worklist remembered; /* granules that the barrier has unwatched */
    bool incomplete;               /* a list could not grow: only a full collection will do */
    size_t old_bytes;
    uint64_t remembered_granules, promotions;
};

struct young_trace {
    struct gc_visitor visitor;
    struct gc_heap *heap;
    struct sticky_immix *self;
    struct gc_worklist unscanned, weak_slots;
};

/* ---- Allocation and the barrier ------------------------------------------------------------- */

static struct gc_range refill(struct gc_heap *heap, size_t bytes, struct gc_range leftover)
{
    struct sticky_immix *self = heap->collector_state;
    return gc_immix_refill(heap, &self->immix, bytes, leftover);
}

static void note_large_object(struct gc_heap *heap, gc_word *object, size_t bytes)
{
    (void)bytes;
    const struct sticky_immix *self = heap->collector_state;
    gc_touch(&self->immix.lines.recycling, &heap->space, (uintptr_t)object);
}

static void remember(struct gc_heap *heap, gc_word *slot)
{
    struct sticky_immix *self = heap->collector_state;
    self->incomplete |= !gc_push(&self->remembered, (gc_word)gc_address_of((gc_word)slot));
    *gc_metadata_of(&heap->space, (uintptr_t)slot) &= (uint8_t)~GC_WATCHED;
    self->remembered_granules++;
}

/* ---- Collection ----------------------------------------------------------------------------- */

static inline gc_word promote(struct young_trace *trace, gc_word reference)
{
    struct gc_heap *heap = trace->heap;
    if (*gc_metadata_of(&heap->space, reference) & GC_MARKED)
        return reference;
    reference = gc_evacuate(heap, &trace->self->immix.evacuator, reference);
    uint8_t *state = gc_metadata_of(&heap->space, reference);
    if (*state & GC_MARKED)
        return reference;
    *state |= GC_MARKED;
    gc_word *object = gc_address_of(reference);
    const size_t bytes = gc_watch_object(&heap->space, object);
    gc_count_in_lines(&trace->self->immix.lines, (uintptr_t)object, bytes, 1);
    trace->self->old_bytes += bytes;
    trace->self->promotions++;
    if (!gc_push(&trace->unscanned, (gc_word)object))
        trace->self->incomplete = true;
    return reference;
}

static gc_word promote_root(struct gc_visitor *visitor, gc_word reference)
{
    return promote((struct young_trace *)visitor, reference);
}

/* Last slot first, so that the rest of a list waits below its element. */
static inline void promote_referents(struct young_trace *trace, struct gc_slots slots)
{
    for (gc_word *slot = slots.end; slot != slots.first;)
        if (gc_is_reference(*--slot))
            *slot = promote(trace, *slot);
}

static void defer(struct young_trace *trace, const gc_word *object, struct gc_slots slots)
{
    trace->self->incomplete |= !gc_defer_entries(&trace->weak_slots, object, slots);
}

static bool promote_descendants(void *context)
{
    struct young_trace *trace = context;
    while (!gc_worklist_is_empty(&trace->unscanned)) {
        gc_word *object = (gc_word *)gc_pop(&trace->unscanned);
        if (__builtin_expect(gc_is_weak_object(object), 0))
            defer(trace, object, gc_object_slots(object));
        else
            promote_referents(trace, gc_object_slots(object));
    }
    return !trace->self->incomplete;
}

static void promote_from_remembered(struct young_trace *trace)
{
    const struct gc_space *space = &trace->heap->space;
    struct gc_worklist *remembered = &trace->self->remembered;
    while (!gc_worklist_is_empty(remembered)) {
        gc_word *granule = (gc_word *)gc_pop(remembered);
        *gc_metadata_of(space, (uintptr_t)granule) |= GC_WATCHED;
        gc_word *weak = gc_weak_object_at(space, granule);
        if (weak)
            defer(trace, weak, gc_slots_within(weak, gc_granule_range(granule)));
        else
            promote_referents(trace, gc_granule_slots(granule));
        promote_descendants(trace);
    }
    gc_reset_worklist(remembered);
}

static bool is_old(void *context, gc_word reference)
{
    const struct young_trace *trace = context;
    return gc_is_reached(trace->heap, reference);
}

static void trace_young(struct gc_heap *heap, struct sticky_immix *self)
{
    const struct gc_worklist empty = gc_make_worklist(&heap->ledger);
    struct young_trace trace = {{promote_root}, heap, self, empty, empty};
    gc_visit_program_roots(heap, &trace.visitor);
    gc_enter_phase(heap, GC_PHASE_COPY);
    promote_descendants(&trace);
    promote_from_remembered(&trace);
    gc_settle(&(struct gc_settler){.heap = heap,
                                   .deferred = &trace.weak_slots,
                                   .visitor = &trace.visitor,
                                   .context = &trace,
                                   .survives = is_old,
                                   .drain = promote_descendants});
    gc_free_worklist(&trace.unscanned);
    gc_free_worklist(&trace.weak_slots);
}

static struct gc_yield make_all_old(struct gc_heap *heap, struct sticky_immix *self,
                                    struct gc_yield yield)
{
    gc_watch_all_objects(heap, GC_MARKED);
    gc_reset_worklist(&self->remembered);
    self->incomplete = false;
    self->old_bytes = yield.used_bytes;
    return gc_reserve_for_survivors(heap, &self->immix, yield);
}

static struct gc_yield collect(struct gc_heap *heap, enum gc_effort effort,
                               enum gc_pressure pressure)
{
    struct sticky_immix *self = heap->collector_state;
    gc_reopen_copy_window(&self->immix);
    if (effort == GC_EFFORT_PARTIAL && !self->incomplete) {
        const size_t old_before = self->old_bytes;
        trace_young(heap, self);
        if (!self->incomplete)
            return gc_end_young_collection(heap, &self->immix, GC_MARKED, self->old_bytes,
                                           self->old_bytes - old_before);
    }

    gc_enter_phase(heap, GC_PHASE_OTHER);
    gc_unwatch_all_objects(heap, GC_MARKED);
    return make_all_old(heap, self,
                        gc_immix_collect(heap, &self->immix, effort, pressure, GC_START));
}

/* ---- Switching, and observation ------------------------------------------------------------- */

static struct gc_yield adopt(struct gc_heap *heap, size_t live_bytes, enum gc_pressure pressure)
{
    (void)pressure;
    struct sticky_immix *self = heap->collector_state;
    self->remembered = gc_make_worklist(&heap->ledger);
    return make_all_old(heap, self, gc_immix_adopt(heap, &self->immix, live_bytes));
}

static void release(struct gc_heap *heap)
{
    struct sticky_immix *self = heap->collector_state;
    gc_unwatch_all_objects(heap, GC_MARKED);
    gc_free_worklist(&self->remembered);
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

static void verify(struct gc_heap *heap, struct gc_verifier *verifier)
{
    const struct sticky_immix *self = heap->collector_state;
    size_t unwatched = 0;
    struct gc_walk walk = gc_walk_objects(&heap->space, GC_MARKED);
    for (gc_word *object; (object = gc_next_object(&walk));)
        if (gc_is_well_formed(&heap->space, object))
            unwatched += verify_old_object(&heap->space, verifier, object);
    if (!self->incomplete && unwatched != gc_worklist_length(&self->remembered))
        gc_report(verifier, "remembered", NULL, NULL, "an old granule is unwatched and forgotten");
    gc_immix_verify(verifier, &self->immix, GC_MARKED);
}

static void report_figures(const struct gc_heap *heap, gc_figure_function *report, void *context)
{
    const struct sticky_immix *self = heap->collector_state;
    report("promoted-objects", self->promotions, context);
    report("remembered-granules", self->remembered_granules, context);
    gc_immix_report(&self->immix, report, context);
}

const struct gc_collector gc_sticky_immix = {
    .name = "sticky-immix",
    .other_name = "sticky-immix-cons",
    .summary = "Immix whose marks stay set, so that most collections trace only the young",
    .moves_objects = true,
    .has_nursery = true,
    .erases_the_dead = true,
    .state_bytes = sizeof(struct sticky_immix),

    .adopt = adopt,
    .refill = refill,
    .note_large_object = note_large_object,
    .before_store = remember,
    .collect = collect,
    .release = release,

    .verify = verify,
    .report_figures = report_figures,
};
