/* gc/collectors/rc.c: conservative reference counting (Shahriyar, Blackburn and McKinley, 2014).
 *
 * The deferred, coalesced counts of `rc-immix`, on the free lists of `mark-sweep`. Nothing moves. A
 * collection frees the young objects that got no increment, and the old ones whose count falls to
 * zero. Cycles and stuck counts wait for a backup trace, which comes when
 * room is short. Choose it to have old garbage freed promptly at fixed addresses, or to see what
 * lines and copying add to counting.
 *
 * The paper returns each dead object to a list for its size. Here the blocks that were allocated
 * into or had a death are swept, so that neighbours merge and empty blocks are freed. Their holes
 * go onto the lists only when the allocator wants more, so no other block costs a collection time.
 *
 * The invariants are in trace/counts.h and heap/free_list.h.
 */
#include "gc/heap/recycling.h"
#include "gc/trace/counts.h"
#include "gc/trace/trace.h"

enum {
    BLOCKS_PER_SEARCH = 8 /* for a hole that fits, before a free block is taken instead */
};

/* A recyclable block has holes that are not on the list. The blocks of those that are on it are
 * touched. */
struct rc {
    struct gc_counts counts;
    struct gc_free_list list;
    struct gc_recycling recycling;
    size_t next_block; /* no recyclable block is left below it */
    uint64_t backup_traces;
};

/* ---- Collection ------------------------------------------------------------------------------ */

static void touch_block(struct gc_heap *heap, gc_word *object, size_t bytes)
{
    (void)bytes;
    const struct rc *self = heap->collector_state;
    gc_touch(&self->recycling, &heap->space, (uintptr_t)object);
}

static void touch_block_of_dead(struct gc_heap *heap, const struct gc_batch *dead, bool is_shared)
{
    (void)is_shared;
    touch_block(heap, (gc_word *)dead->line, dead->bytes);
}

/* An object without a count is dead. */
static void sweep_block(struct gc_space *space, struct rc *self, size_t block,
                        enum gc_pressure pressure)
{
    uint8_t *metadata = gc_block_metadata(space, block);
    struct gc_free_list holes = gc_make_free_list(pressure);
    if (gc_metadata_any(metadata, GC_BLOCK_GRANULES, GC_COUNT_MASK)) {
        gc_metadata_filter(metadata, GC_BLOCK_GRANULES, GC_COUNT_MASK | GC_WATCHED, UINT8_MAX);
        gc_gather_holes(space, &holes, block);
    } else {
        gc_release_block(space, block);
    }
    gc_note_swept(&self->recycling, block, holes.bytes);
}

static struct gc_yield sweep_touched_blocks(struct gc_heap *heap, struct rc *self,
                                            enum gc_pressure pressure)
{
    struct gc_space *space = &heap->space;
    gc_enter_phase(heap, GC_PHASE_SWEEP);
    for (size_t block = 0; (block = gc_next_flagged_block(space, self->recycling.flags, block,
                                                          GC_TOUCHED)) != GC_NO_BLOCK;
         block++)
        sweep_block(space, self, block, pressure);
    self->list = gc_make_free_list(pressure);
    self->next_block = 0;
    return (struct gc_yield){.effort = GC_EFFORT_PARTIAL,
                             .used_bytes = self->counts.old_bytes,
                             .hole_bytes = self->recycling.hole_bytes,
                             .young_survivor_bytes = self->counts.promoted_bytes};
}

static struct gc_yield count_from_scratch(struct gc_heap *heap, struct rc *self, size_t live_bytes,
                                          enum gc_pressure pressure)
{
    const struct gc_space *space = &heap->space;
    gc_recount(&self->counts, live_bytes);
    gc_restart_recycling(&self->recycling, space);
    for (size_t block = gc_next_block(space, 0); block != GC_NO_BLOCK;
         block = gc_next_block(space, block + 1))
        self->recycling.flags[block] = GC_TOUCHED;
    struct gc_yield yield = sweep_touched_blocks(heap, self, pressure);
    yield.effort = gc_effort_under(pressure);
    return yield;
}

static struct gc_yield collect(struct gc_heap *heap, enum gc_effort effort,
                               enum gc_pressure pressure)
{
    struct rc *self = heap->collector_state;
    if (effort == GC_EFFORT_PARTIAL && gc_apply_increments(&self->counts)) {
        gc_apply_decrements(&self->counts);
        return sweep_touched_blocks(heap, self, pressure);
    }

    gc_suspend_counting(&self->counts);
    const size_t live_bytes = gc_trace_in_place(heap);
    gc_enter_phase(heap, GC_PHASE_SWEEP);
    gc_erase_unmarked(&heap->space);
    self->backup_traces++;
    return count_from_scratch(heap, self, live_bytes, pressure);
}

/* ---- Allocation and the barrier -------------------------------------------------------------- */

static bool surely_has_hole_for(const struct gc_free_list *list, size_t bytes)
{
    const unsigned classes = list->stocked_classes;
    return classes && (size_t)GC_GRANULE_SIZE << (31 - __builtin_clz(classes)) >= bytes;
}

static void stock_lists(const struct gc_space *space, struct rc *self, size_t bytes,
                        size_t most_blocks)
{
    for (size_t i = 0; i < most_blocks && !surely_has_hole_for(&self->list, bytes); i++) {
        self->next_block =
            gc_next_flagged_block(space, self->recycling.flags, self->next_block, GC_RECYCLABLE);
        if (self->next_block == GC_NO_BLOCK)
            return;
        self->recycling.flags[self->next_block] = GC_TOUCHED;
        gc_gather_holes(space, &self->list, self->next_block);
    }
}

static struct gc_range refill(struct gc_heap *heap, size_t bytes, struct gc_range leftover)
{
    struct rc *self = heap->collector_state;
    stock_lists(&heap->space, self, bytes, BLOCKS_PER_SEARCH);
    struct gc_range window = gc_refill_from_free_list(heap, &self->list, bytes, leftover);
    if (!window.start) {
        stock_lists(&heap->space, self, bytes, SIZE_MAX);
        window = gc_refill_from_free_list(heap, &self->list, bytes, window);
    }
    if (window.start)
        gc_touch(&self->recycling, &heap->space, window.start);
    return window;
}

static void log_store(struct gc_heap *heap, gc_word *slot)
{
    struct rc *self = heap->collector_state;
    gc_log_store(&self->counts, slot);
}

/* ---- Switching, and observation -------------------------------------------------------------- */

static struct gc_yield adopt(struct gc_heap *heap, size_t live_bytes, enum gc_pressure pressure)
{
    struct rc *self = heap->collector_state;
    gc_init_counts(&self->counts, heap, NULL, NULL, touch_block_of_dead);
    self->recycling = gc_start_recycling(&heap->space);
    return count_from_scratch(heap, self, live_bytes, pressure);
}

static void release(struct gc_heap *heap)
{
    struct rc *self = heap->collector_state;
    gc_stop_counting(&self->counts);
}

static struct gc_free_list *free_list(const struct gc_heap *heap)
{
    struct rc *self = heap->collector_state;
    return &self->list;
}

static void verify(struct gc_heap *heap, struct gc_verifier *verifier)
{
    const struct rc *self = heap->collector_state;
    gc_verify_counts(&self->counts, verifier);
}

static void report_figures(const struct gc_heap *heap, gc_figure_function *report, void *context)
{
    const struct rc *self = heap->collector_state;
    gc_report_counts(&self->counts, report, context);
    report("hole-bytes", self->recycling.hole_bytes, context);
    report("backup-traces", self->backup_traces, context);
}

const struct gc_collector gc_rc = {
    .name = "rc",
    .other_name = "rc-cons",
    .summary = "counts references through the barrier, and allocates from free lists",
    .has_nursery = true,
    .erases_the_dead = true,
    .state_bytes = sizeof(struct rc),

    .adopt = adopt,
    .refill = refill,
    .note_large_object = touch_block,
    .before_store = log_store,
    .collect = collect,
    .release = release,

    .free_list = free_list,
    .verify = verify,
    .report_figures = report_figures,
};
