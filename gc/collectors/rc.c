/* gc/collectors/rc.c: conservative reference counting (Shahriyar, Blackburn and McKinley, 2014).
 *
 * The deferred, coalesced counts of `rc-immix`, on the free lists of `mark-sweep`. Nothing moves. A
 * collection frees the young objects that got no increment, and the old ones whose count falls to
 * zero; it runs on one thread. Cycles and stuck counts wait for a backup trace, which comes when
 * room is short. Choose it to have old garbage freed promptly at fixed addresses, or to see what
 * lines and copying add to counting.
 *
 * The paper returns each dead object to a list for its size. Here the blocks that were allocated
 * into or had a death are swept, so that neighbours merge and empty blocks are freed. Their holes
 * go onto the lists only when the allocator wants more, so no other block costs a collection time.
 *
 * The invariants are in trace/counts.h and heap/free_list.h.
 */
#include "gc/heap/free_list.h"
#include "gc/trace/counts.h"
#include "gc/trace/trace.h"

enum {
    BLOCKS_PER_SEARCH = 8 /* for a hole that fits, before a free block is taken instead */
};

/* A recyclable block has holes that are not on the lists, `free_lines` lines' worth of them. The
 * blocks of the holes that are on the lists are touched. */
struct rc {
    struct gc_free_list list;
    struct gc_counts counts;
    size_t next_block; /* no recyclable block is left below it */
    uint64_t backup_traces;
};

static void touch_block(struct gc_heap *heap, gc_word *object, size_t bytes)
{
    (void)bytes;
    gc_bitmap_add(heap->space.touched, gc_block_index(&heap->space, (uintptr_t)object));
}

static const struct gc_count_policy counting = {.note_death = touch_block};

static void sweep_block(struct gc_heap *heap, size_t index)
{
    struct gc_space *space = &heap->space;
    struct gc_block *block = &space->blocks[index];
    uint8_t *metadata = gc_block_metadata(space, index);
    heap->hole_bytes -= (size_t)block->free_lines * GC_LINE_BYTES;
    if (!gc_metadata_any(metadata, GC_BLOCK_GRANULES, GC_COUNT_MASK)) {
        gc_release_block(space, index);
        return;
    }
    gc_metadata_filter(metadata, GC_BLOCK_GRANULES, GC_COUNT_MASK | GC_WATCHED, UINT8_MAX);
    struct gc_free_list holes = {0};
    gc_gather_holes(heap, &holes, index);
    block->free_lines = (uint8_t)(holes.bytes / GC_LINE_BYTES);
    heap->hole_bytes += (size_t)block->free_lines * GC_LINE_BYTES;
    gc_bitmap_fill(space->recyclable, index, index + 1, holes.bytes > 0);
}

static void sweep_touched_blocks(struct gc_heap *heap, struct rc *self)
{
    struct gc_space *space = &heap->space;
    gc_enter_phase(heap, GC_PHASE_SWEEP);
    const size_t end = space->frontier;
    for (size_t index = gc_bitmap_find(space->touched, 0, end, true); index < end;
         index = gc_bitmap_find(space->touched, index + 1, end, true)) {
        gc_bitmap_remove(space->touched, index);
        sweep_block(heap, index);
    }
    self->list = (struct gc_free_list){0};
    self->next_block = 0;
}

static void count_from_scratch(struct gc_heap *heap, struct rc *self)
{
    struct gc_space *space = &heap->space;
    gc_recount(&self->counts);
    gc_bitmap_fill(space->touched, 0, space->frontier, false);
    gc_bitmap_fill(space->recyclable, 0, space->frontier, false);
    for (size_t index = gc_next_block(space, 0); index != GC_NO_BLOCK;
         index = gc_next_block(space, index + 1)) {
        space->blocks[index].free_lines = 0;
        gc_bitmap_add(space->touched, index);
    }
    heap->hole_bytes = 0;
    sweep_touched_blocks(heap, self);
}

static void adopt(struct gc_heap *heap)
{
    struct rc *self = heap->collector_state;
    gc_init_counts(&self->counts, heap, &counting);
    count_from_scratch(heap, self);
}

static enum gc_effort collect(struct gc_heap *heap, enum gc_effort effort)
{
    struct rc *self = heap->collector_state;
    if (effort == GC_EFFORT_PARTIAL && gc_apply_counts(&self->counts)) {
        sweep_touched_blocks(heap, self);
        return GC_EFFORT_PARTIAL;
    }
    gc_trace_in_place(heap);
    gc_enter_phase(heap, GC_PHASE_SWEEP);
    gc_erase_unmarked(&heap->space);
    count_from_scratch(heap, self);
    self->backup_traces++;
    return gc_effort_of_sweep(heap);
}

static bool surely_has_hole_for(const struct gc_free_list *list, size_t bytes)
{
    const unsigned classes = list->stocked_classes;
    return classes && (size_t)GC_GRANULE_SIZE << (31 - __builtin_clz(classes)) >= bytes;
}

static void stock_lists(struct gc_heap *heap, struct rc *self, size_t bytes, size_t most_blocks)
{
    struct gc_space *space = &heap->space;
    for (size_t i = 0; i < most_blocks && !surely_has_hole_for(&self->list, bytes); i++) {
        self->next_block =
            gc_bitmap_find(space->recyclable, self->next_block, space->frontier, true);
        if (self->next_block == space->frontier)
            return;
        gc_bitmap_remove(space->recyclable, self->next_block);
        gc_bitmap_add(space->touched, self->next_block);
        gc_gather_holes(heap, &self->list, self->next_block);
    }
}

static struct gc_range refill(struct gc_heap *heap, size_t bytes, struct gc_range leftover)
{
    struct rc *self = heap->collector_state;
    stock_lists(heap, self, bytes, BLOCKS_PER_SEARCH);
    const struct gc_range window = gc_refill_from_free_list(heap, bytes, leftover);
    if (window.start)
        return window;
    stock_lists(heap, self, bytes, SIZE_MAX);
    return gc_refill_from_free_list(heap, bytes, window);
}

static void log_store(struct gc_heap *heap, gc_word *slot)
{
    struct rc *self = heap->collector_state;
    gc_log_store(&self->counts, slot);
}

static void release(struct gc_heap *heap)
{
    struct rc *self = heap->collector_state;
    gc_stop_counting(&self->counts);
}

static void verify(struct gc_heap *heap, struct gc_verifier *verifier)
{
    const struct rc *self = heap->collector_state;
    gc_verify_counts(&self->counts, verifier);
    gc_verify_free_list(heap, verifier);
}

static void report_figures(const struct gc_heap *heap, gc_figure_function *report, void *context)
{
    const struct rc *self = heap->collector_state;
    gc_report_counts(&self->counts, report, context);
    report("hole-bytes", heap->hole_bytes, context);
    report("backup-traces", self->backup_traces, context);
}

const struct gc_collector gc_rc = {
    .name = "rc",
    .other_name = "rc-cons",
    .summary = "counts references through the barrier, and allocates from free lists",
    .has_nursery = true,
    .erases_the_dead = true,
    .has_free_list = true,
    .state_bytes = sizeof(struct rc),

    .adopt = adopt,
    .refill = refill,
    .before_store = log_store,
    .collect = collect,
    .release = release,

    .verify = verify,
    .report_figures = report_figures,
};
