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
#include "gc/heap/lines.h"
#include "gc/observe/verifier.h"
#include "gc/trace/counts.h"
#include "gc/trace/evacuate.h"
#include "gc/trace/trace.h"

enum {
    RESERVE_FRACTION = 50,   /* of the heap, for defragmentation */
    LEAST_RESERVE = 6,       /* blocks: with fewer, the copies take as many as they empty */
    DEFRAGMENT_FRACTION = 8, /* of the heap, the most that one trace may copy out of old blocks */
};

struct rc_immix {
    struct gc_counts counts;
    struct gc_line_allocator allocator;
    struct gc_evacuator evacuator;
    uint64_t backup_traces, defragmented_blocks;
};

static gc_word copy_young_survivor(struct gc_heap *heap, gc_word reference)
{
    struct rc_immix *self = heap->collector_state;
    return gc_evacuate(heap, &self->evacuator, reference);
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

/* The rest of the block that takes copies is kept from the mutator, as if an old object were there,
 * so that the next collection's survivors join these. */
static void hold_copy_window(struct gc_heap *heap, const struct rc_immix *self, int change)
{
    const struct gc_range window = self->evacuator.window;
    if (gc_range_bytes(window))
        gc_count_in_lines(&heap->space, window.start, gc_range_bytes(window), change);
}

static size_t free_blocks(const struct gc_heap *heap)
{
    return gc_excess(gc_copy_budget(heap), heap->space.used_blocks);
}

static size_t defragmentation_reserve(size_t limit)
{
    return gc_max(limit / RESERVE_FRACTION, gc_min(LEAST_RESERVE, limit / 16));
}

/* Young survivors get a reserve as large as the latest ones took, beside the one for
 * defragmentation. They may not use that: moving them out of recycled lines frees no block. */
static void prepare_for_allocation(struct gc_heap *heap, struct rc_immix *self)
{
    gc_reclaim_touched_blocks(heap, GC_COUNT_MASK | GC_WATCHED);
    self->allocator = (struct gc_line_allocator){0};
    const size_t for_defragmentation = defragmentation_reserve(heap->sizing.limit);
    const size_t for_survivors =
        gc_min(gc_blocks_for(self->evacuator.copied_bytes) + 1, free_blocks(heap) / 3);
    heap->sizing.copy_reserve = for_defragmentation + for_survivors;
    self->evacuator.budget = gc_copy_budget(heap) - for_defragmentation;
    self->evacuator.copied_bytes = 0;
}

static void count_from_scratch(struct gc_heap *heap, struct rc_immix *self)
{
    self->evacuator.window = (struct gc_range){0, 0};
    gc_clear_line_counts(heap);
    gc_recount(&self->counts);
    prepare_for_allocation(heap, self);
}

static void adopt(struct gc_heap *heap)
{
    struct rc_immix *self = heap->collector_state;
    gc_init_counts(&self->counts, heap, &counting);
    count_from_scratch(heap, self);
}

static inline gc_word copy_if_young_or_sparse(struct gc_tracer *tracer, gc_word reference)
{
    const struct gc_space *space = &tracer->heap->space;
    const bool stays = *gc_metadata_of(space, reference) & GC_COUNT_MASK &&
                       !gc_block_of(space, reference)->evacuating;
    return stays ? reference : copy_young_survivor(tracer->heap, reference);
}

static const struct gc_trace_policy evacuating = {.relocate = copy_if_young_or_sparse};

static void drain(struct gc_tracer *tracer)
{
    gc_drain(tracer, &evacuating);
}

static void choose_blocks_to_empty(struct gc_heap *heap, struct rc_immix *self)
{
    const bool tight = heap->sizing.tight;
    const size_t room = gc_min(free_blocks(heap), heap->sizing.size / DEFRAGMENT_FRACTION);
    const size_t sparse_bytes = tight ? GC_BLOCK_BYTES / 8 * 7 : GC_BLOCK_BYTES / 2;
    self->evacuator.window = (struct gc_range){0, 0}; /* its block may be chosen */
    self->evacuator.budget = gc_copy_budget(heap);
    self->defragmented_blocks += gc_choose_blocks_to_evacuate(&heap->space, sparse_bytes, room);
}

static void run_backup_trace(struct gc_heap *heap, struct rc_immix *self)
{
    /* Counting that broke off has left copies, and they must not move a second time. */
    if (gc_setting(heap, GC_DEFRAGMENT) && self->evacuator.copied_bytes == 0)
        choose_blocks_to_empty(heap, self);
    gc_trace(heap, &evacuating, drain);
    gc_erase_unmarked(&heap->space);
    count_from_scratch(heap, self);
    self->backup_traces++;
}

/* The blocks that one trace empties take the copies of the next, so a little room soon becomes
 * much. If there is little in the end, the mutator needs it more than the copies do. */
static void defragment_as_last_resort(struct gc_heap *heap, struct rc_immix *self)
{
    const size_t plenty = heap->sizing.limit / DEFRAGMENT_FRACTION;
    size_t before;
    do {
        before = heap->space.used_blocks;
        run_backup_trace(heap, self);
    } while (heap->space.used_blocks < before && free_blocks(heap) < plenty &&
             heap->space.used_blocks - gc_blocks_for(heap->stats.used_bytes) > plenty);
    if (free_blocks(heap) < plenty)
        heap->sizing.copy_reserve = 0;
}

static enum gc_effort collect(struct gc_heap *heap, enum gc_effort effort)
{
    struct rc_immix *self = heap->collector_state;
    hold_copy_window(heap, self, -1);
    if (effort == GC_EFFORT_LAST_RESORT) {
        defragment_as_last_resort(heap, self);
        return GC_EFFORT_LAST_RESORT;
    }
    if (effort == GC_EFFORT_COMPLETE || !gc_apply_counts(&self->counts)) {
        run_backup_trace(heap, self);
        return GC_EFFORT_COMPLETE;
    }
    hold_copy_window(heap, self, 1);
    prepare_for_allocation(heap, self);
    return GC_EFFORT_PARTIAL;
}

static struct gc_range refill(struct gc_heap *heap, size_t bytes, struct gc_range leftover)
{
    struct rc_immix *self = heap->collector_state;
    return gc_refill_from_lines(heap, &self->allocator, bytes, leftover);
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
    gc_verify_lines(heap, verifier, GC_COUNT_MASK, self->evacuator.window);
    gc_verify_vacant(verifier, self->evacuator.window);
    gc_verify_vacant(verifier, self->allocator.overflow);
    gc_verify_vacant(verifier, self->allocator.set_aside);
}

static void report_figures(const struct gc_heap *heap, gc_figure_function *report, void *context)
{
    const struct rc_immix *self = heap->collector_state;
    report("promoted-objects", self->counts.promotions, context);
    report("freed-by-counts", self->counts.deaths, context);
    report("logged-granules", self->counts.logged_granules, context);
    report("recyclable-lines", heap->hole_bytes / GC_LINE_BYTES, context);
    report("backup-traces", self->backup_traces, context);
    report("defragmented-blocks", self->defragmented_blocks, context);
}

const struct gc_collector gc_rc_immix = {
    .name = "rc-immix",
    .other_name = "rc-immix-cons",
    .summary = "counts references through the barrier, and copies young survivors into lines",
    .moves_objects = true,
    .has_nursery = true,
    .state_bytes = sizeof(struct rc_immix),

    .adopt = adopt,
    .refill = refill,
    .before_store = log_store,
    .collect = collect,
    .release = release,

    .verify = verify,
    .report_figures = report_figures,
};
