/* gc/collectors/immix/rc_immix.c: conservative RC Immix (Shahriyar, Blackburn and McKinley, 2014).
 *
 * Reference counts, deferred and coalesced, on Immix's heap of lines. Young objects are born dead:
 * those that get no increment at their first collection vanish at no cost, and the others are
 * copied together, unless an ambiguous root pins them. Each line counts the old objects on it, and
 * is free when that count is zero. So a collection costs in proportion to the survivors, the stores
 * and the deaths, and not to the old data.
 *
 * Cycles and stuck counts wait for a backup trace, which is Immix's and so also empties sparse
 * blocks; the counts are then made anew. The counting itself is that of `rc`, in trace/counts.c.
 * The invariants are in trace/counts.h and lines.h.
 */
#include "gc/collectors/immix/young.h"
#include "gc/trace/counts.h"

struct rc_immix {
    struct gc_immix immix;
    struct gc_counts counts;
};

/* ---- Allocation and the barrier -------------------------------------------------------------- */

static struct gc_range refill(struct gc_heap *heap, size_t bytes, struct gc_range leftover)
{
    struct rc_immix *self = heap->collector_state;
    return gc_immix_refill(heap, &self->immix, bytes, leftover);
}

static void note_large_object(struct gc_heap *heap, gc_word *object, size_t bytes)
{
    (void)bytes;
    const struct rc_immix *self = heap->collector_state;
    gc_touch(&self->immix.lines.recycling, &heap->space, (uintptr_t)object);
}

static void log_store(struct gc_heap *heap, gc_word *slot)
{
    struct rc_immix *self = heap->collector_state;
    gc_log_store(&self->counts, slot);
}

/* ---- Collection ------------------------------------------------------------------------------ */

/* After their first increment, which has copied them if it could. */
static void occupy_lines(struct gc_heap *heap, const struct gc_batch *survivors, bool is_shared)
{
    const struct rc_immix *self = heap->collector_state;
    gc_count_in_lines(&self->immix.lines, survivors, 1, is_shared);
}

/* When their counts have fallen to zero. */
static void vacate_lines(struct gc_heap *heap, const struct gc_batch *dead, bool is_shared)
{
    const struct rc_immix *self = heap->collector_state;
    gc_count_in_lines(&self->immix.lines, dead, -1, is_shared);
}

static struct gc_yield collect(struct gc_heap *heap, enum gc_effort effort,
                               enum gc_pressure pressure)
{
    struct rc_immix *self = heap->collector_state;
    struct gc_counts *counts = &self->counts;
    gc_reopen_copy_window(&self->immix);
    if (effort == GC_EFFORT_PARTIAL && gc_apply_increments(counts)) {
        gc_apply_decrements(counts);
        const struct gc_yield yield = gc_end_young_collection(
            heap, &self->immix, GC_COUNT_MASK, counts->old_bytes, counts->promoted_bytes);
        return gc_reserve_for_survivors(heap, &self->immix, yield);
    }

    gc_suspend_counting(counts);
    const struct gc_yield yield =
        gc_immix_collect(heap, &self->immix, effort, pressure, GC_COUNT_MASK);
    gc_recount(counts, yield.used_bytes);
    return gc_reserve_for_survivors(heap, &self->immix, yield);
}

/* ---- Switching, and observation -------------------------------------------------------------- */

static struct gc_yield adopt(struct gc_heap *heap, size_t live_bytes, enum gc_pressure pressure)
{
    (void)pressure;
    struct rc_immix *self = heap->collector_state;
    const struct gc_yield yield = gc_immix_adopt(heap, &self->immix, live_bytes);
    gc_init_counts(&self->counts, heap, &self->immix.evacuator, occupy_lines, vacate_lines);
    gc_recount(&self->counts, live_bytes);
    return gc_reserve_for_survivors(heap, &self->immix, yield);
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
    gc_immix_verify(verifier, &self->immix, GC_COUNT_MASK);
}

static void report_figures(const struct gc_heap *heap, gc_figure_function *report, void *context)
{
    const struct rc_immix *self = heap->collector_state;
    gc_report_counts(&self->counts, report, context);
    report("backup-traces", self->immix.traces, context);
    gc_immix_report(&self->immix, report, context);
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
    .refill = refill,
    .note_large_object = note_large_object,
    .before_store = log_store,
    .collect = collect,
    .release = release,

    .verify = verify,
    .report_figures = report_figures,
};
