#include "gc/trace/mark_region.h"

#include "gc/observe/verifier.h"
#include "gc/trace/trace.h"
#include "gc/trace/watch.h"

enum {
    RESERVE_FRACTION = 50,   /* of the heap, for defragmentation */
    LEAST_RESERVE = 6,       /* blocks: with fewer, the copies take as many as they empty */
    DEFRAGMENT_FRACTION = 8, /* of the heap, the most that one trace may copy out of old blocks */
    SPARE_LINES_FRACTION = 4,
    WASTE_FRACTION = 16, /* of the blocks in use, the least gain that is worth a serial trace */
};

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
static void prepare_for_allocation(struct gc_heap *heap, struct gc_mark_region *self)
{
    self->allocator = (struct gc_line_allocator){0};
    const size_t for_defragmentation = defragmentation_reserve(heap->sizing.limit);
    const size_t for_survivors =
        gc_min(gc_blocks_for(self->evacuator.copied_bytes) + 1, free_blocks(heap) / 3);
    heap->sizing.copy_reserve =
        for_defragmentation + (heap->collector->has_nursery ? for_survivors : 0);
    self->evacuator.budget = gc_copy_budget(heap) - for_defragmentation;
    /* Copies take whole blocks, and should not make a heap grow that has many lines to spare. */
    if (heap->hole_bytes > heap->sizing.size * GC_BLOCK_BYTES / SPARE_LINES_FRACTION)
        self->evacuator.budget = gc_min(self->evacuator.budget, heap->sizing.size);
    self->evacuator.copied_bytes = 0;
}

static void start_afresh(struct gc_heap *heap, struct gc_mark_region *self, uint8_t live_bits)
{
    self->evacuator.window = (struct gc_range){0, 0};
    gc_enter_phase(heap, GC_PHASE_SWEEP);
    gc_sweep_to_lines(heap, live_bits);
    if (self->make_all_old)
        self->make_all_old(heap);
    prepare_for_allocation(heap, self);
}

void gc_adopt_regions(struct gc_heap *heap)
{
    start_afresh(heap, heap->collector_state, GC_START);
}

struct gc_range gc_refill_from_regions(struct gc_heap *heap, size_t bytes, struct gc_range leftover)
{
    struct gc_mark_region *self = heap->collector_state;
    return gc_refill_from_lines(heap, &self->allocator, bytes, leftover);
}

/* An object that has been copied has no bits at all. */
static inline gc_word copy_if_young_or_sparse(struct gc_tracer *tracer, gc_word reference)
{
    struct gc_heap *heap = tracer->heap;
    struct gc_mark_region *self = heap->collector_state;
    const uint8_t settled = self->traces_copy_young ? self->old_bits : GC_START;
    const bool stays = *gc_metadata_of(&heap->space, reference) & settled &&
                       !gc_block_of(&heap->space, reference)->evacuating;
    return stays ? reference : gc_evacuate(heap, &self->evacuator, reference);
}

static const struct gc_trace_policy evacuating = {.relocate = copy_if_young_or_sparse,
                                                  .phase = GC_PHASE_EVACUATE};

static void drain(struct gc_tracer *tracer)
{
    gc_drain(tracer, &evacuating);
}

static size_t choose_blocks_to_empty(struct gc_heap *heap, struct gc_mark_region *self)
{
    const bool tight = heap->sizing.tight;
    const size_t room = gc_min(free_blocks(heap), heap->sizing.size / DEFRAGMENT_FRACTION);
    const size_t sparse_bytes = tight ? GC_BLOCK_BYTES / 8 * 7 : GC_BLOCK_BYTES / 2;
    const size_t least_gain = tight ? 0 : gc_max(1, heap->space.used_blocks / WASTE_FRACTION);
    self->evacuator.window = (struct gc_range){0, 0}; /* its block may be chosen */
    self->evacuator.budget = gc_copy_budget(heap);
    return gc_choose_blocks_to_evacuate(&heap->space, sparse_bytes, room, least_gain);
}

static void trace_regions(struct gc_heap *heap, struct gc_mark_region *self)
{
    /* A collection that broke off has left copies, and they must not move a second time. */
    const bool has_copies = self->evacuator.copied_bytes > 0;
    const size_t chosen =
        gc_setting(heap, GC_DEFRAGMENT) && !has_copies ? choose_blocks_to_empty(heap, self) : 0;
    if (chosen || has_copies || (self->traces_copy_young && gc_allocated_since_collection(heap))) {
        gc_trace(heap, &evacuating, drain);
        self->evacuating_traces++;
    } else {
        gc_trace_in_place(heap);
    }
    start_afresh(heap, self, GC_MARKED);
    self->defragmented_blocks += chosen;
    self->traces++;
}

static void unmark_and_trace(struct gc_heap *heap, struct gc_mark_region *self)
{
    if (self->old_bits & GC_MARKED) {
        gc_enter_phase(heap, GC_PHASE_OTHER);
        gc_unwatch_all_objects(heap, GC_MARKED);
    }
    trace_regions(heap, self);
}

/* Whether the room that lies unusable between survivors is large beside what the mutator has. */
static bool is_wasteful(const struct gc_heap *heap)
{
    const size_t occupied = heap->space.used_blocks * GC_BLOCK_BYTES - heap->hole_bytes;
    const size_t waste = gc_excess(occupied, heap->stats.used_bytes);
    return 2 * waste > free_blocks(heap) * GC_BLOCK_BYTES + heap->hole_bytes &&
           waste > heap->sizing.limit * GC_BLOCK_BYTES / RESERVE_FRACTION;
}

/* Only a trace tells which of the newly filled blocks are sparse. Near the limit the next
 * collection would come almost at once, so they are emptied in this one. */
static void defragment_while_wasteful(struct gc_heap *heap, struct gc_mark_region *self)
{
    for (size_t before = SIZE_MAX; heap->space.used_blocks < before && is_wasteful(heap);) {
        before = heap->space.used_blocks;
        unmark_and_trace(heap, self);
    }
}

/* The blocks that one trace empties take the copies of the next, so a little room soon becomes
 * much. If there is little in the end, the mutator needs it more than the copies do. */
static void defragment_as_last_resort(struct gc_heap *heap, struct gc_mark_region *self)
{
    const size_t plenty = heap->sizing.limit / DEFRAGMENT_FRACTION;
    size_t before;
    do {
        before = heap->space.used_blocks;
        unmark_and_trace(heap, self);
    } while (heap->space.used_blocks < before && free_blocks(heap) < plenty &&
             heap->space.used_blocks - gc_blocks_for(heap->stats.used_bytes) > plenty);
    if (free_blocks(heap) < plenty)
        heap->sizing.copy_reserve = 0;
}

/* The rest of the block that takes copies is kept from the mutator, as if an old object were there,
 * so that the next collection's survivors join these. */
static void hold_copy_window(struct gc_heap *heap, int change)
{
    const struct gc_mark_region *self = heap->collector_state;
    const struct gc_range window = self->evacuator.window;
    if (gc_range_bytes(window))
        gc_count_in_lines(&heap->space, window.start, gc_range_bytes(window), change);
}

enum gc_effort gc_collect_regions(struct gc_heap *heap, enum gc_effort effort)
{
    if (effort == GC_EFFORT_LAST_RESORT) {
        defragment_as_last_resort(heap, heap->collector_state);
        return GC_EFFORT_LAST_RESORT;
    }
    unmark_and_trace(heap, heap->collector_state);
    if (heap->sizing.size == heap->sizing.limit && gc_setting(heap, GC_DEFRAGMENT))
        defragment_while_wasteful(heap, heap->collector_state);
    return GC_EFFORT_COMPLETE;
}

void gc_begin_young_collection(struct gc_heap *heap)
{
    hold_copy_window(heap, -1);
}

void gc_end_young_collection(struct gc_heap *heap)
{
    struct gc_mark_region *self = heap->collector_state;
    gc_enter_phase(heap, GC_PHASE_SWEEP);
    hold_copy_window(heap, 1);
    gc_reclaim_touched_blocks(heap, self->old_bits | GC_WATCHED);
    prepare_for_allocation(heap, self);
}

void gc_verify_regions(struct gc_heap *heap, struct gc_verifier *verifier)
{
    const struct gc_mark_region *self = heap->collector_state;
    gc_verify_lines(heap, verifier, self->old_bits, self->evacuator.window);
    gc_verify_vacant(verifier, self->evacuator.window);
    gc_verify_vacant(verifier, self->allocator.overflow);
    gc_verify_vacant(verifier, self->allocator.set_aside);
}

void gc_report_regions(const struct gc_heap *heap, gc_figure_function *report, void *context)
{
    const struct gc_mark_region *self = heap->collector_state;
    report("recyclable-lines", heap->hole_bytes / GC_LINE_BYTES, context);
    report("evacuating-traces", self->evacuating_traces, context);
    report("defragmented-blocks", self->defragmented_blocks, context);
}
