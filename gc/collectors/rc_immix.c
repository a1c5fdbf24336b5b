/* gc/collectors/rc_immix.c: conservative RC Immix (Shahriyar, Blackburn and McKinley, 2014).
 *
 * Reference counts, deferred and coalesced, on Immix's heap of lines. Young objects are born dead:
 * those that get no increment at their first collection vanish at no cost, and the others are
 * copied together, unless an ambiguous root pins them. Each line counts the old objects on it, and
 * is free when that count is zero. So a collection costs in proportion to the survivors, the stores
 * and the deaths, and not to the old data.
 *
 * Cycles and stuck counts wait for a backup trace, which also empties sparse blocks; the counts are
 * then made anew. The invariants are in trace/counts.h and heap/lines.h.
 */
#include "gc/trace/counts.h"
#include "gc/trace/mark_region.h"

struct rc_immix {
    struct gc_mark_region regions;
    struct gc_counts counts;
};

static gc_word copy_young_survivor(struct gc_heap *heap, gc_word reference)
{
    struct rc_immix *self = heap->collector_state;
    return gc_evacuate(heap, &self->regions.evacuator, reference);
}

static void occupy_lines(struct gc_heap *heap, gc_word *object, size_t bytes)
{
    gc_count_in_lines(&heap->space, (uintptr_t)object, bytes, 1);
}

static void vacate_lines(struct gc_heap *heap, gc_word *object, size_t bytes)
{
    gc_count_in_lines(&heap->space, (uintptr_t)object, bytes, -1);
}

static const struct gc_count_policy counting = {copy_young_survivor, occupy_lines, vacate_lines};

static void count_from_scratch(struct gc_heap *heap)
{
    struct rc_immix *self = heap->collector_state;
    gc_recount(&self->counts);
}

static void adopt(struct gc_heap *heap)
{
    struct rc_immix *self = heap->collector_state;
    self->regions = (struct gc_mark_region){
        .old_bits = GC_COUNT_MASK, .traces_copy_young = true, .make_all_old = count_from_scratch};
    gc_init_counts(&self->counts, heap, &counting);
    gc_adopt_regions(heap);
}

static enum gc_effort collect(struct gc_heap *heap, enum gc_effort effort)
{
    struct rc_immix *self = heap->collector_state;
    gc_begin_young_collection(heap);
    if (effort != GC_EFFORT_PARTIAL || !gc_apply_counts(&self->counts))
        return gc_collect_regions(heap, effort);
    gc_end_young_collection(heap);
    return GC_EFFORT_PARTIAL;
}

static void log_store(struct gc_heap *heap, gc_word *slot)
{
    struct rc_immix *self = heap->collector_state;
    gc_log_store(&self->counts, slot);
}

static void release(struct gc_heap *heap)
{
    struct rc_immix *self = heap->collector_state;
    gc_stop_counting(&self->counts);
}

static void verify(struct gc_heap *heap, struct gc_verifier *verifier)
{
    const struct rc_immix *self = heap->collector_state;
    gc_verify_counts(&self->counts, verifier);
    gc_verify_regions(heap, verifier);
}

static void report_figures(const struct gc_heap *heap, gc_figure_function *report, void *context)
{
    const struct rc_immix *self = heap->collector_state;
    gc_report_counts(&self->counts, report, context);
    report("backup-traces", self->regions.traces, context);
    gc_report_regions(heap, report, context);
}

const struct gc_collector gc_rc_immix = {
    .name = "rc-immix",
    .other_name = "rc-immix-cons",
    .summary = "counts references through the barrier, and copies young survivors into lines",
    .moves_objects = true,
    .has_nursery = true,
    .erases_the_dead = true,
    .state_bytes = sizeof(struct rc_immix),

    .adopt = adopt,
    .refill = gc_refill_from_regions,
    .before_store = log_store,
    .collect = collect,
    .release = release,

    .verify = verify,
    .report_figures = report_figures,
};
