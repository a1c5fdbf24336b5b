/* A collector to start from. docs/adding-a-collector.md explains it.
 *
 * It marks, and frees only the blocks in which nothing is alive.
 */
#include "gc/heap/heap.h"
#include "gc/trace/trace.h"

struct mark_block {
    uint64_t freed_blocks;
};

static struct gc_yield adopt(struct gc_heap *heap, size_t live_bytes, enum gc_pressure pressure)
{
    (void)heap;
    (void)pressure;
    return (struct gc_yield){.used_bytes = live_bytes};
}

static struct gc_range refill(struct gc_heap *heap, size_t bytes, struct gc_range leftover)
{
    (void)bytes;
    (void)leftover;
    return gc_acquire_window_block(heap);
}

static struct gc_yield collect(struct gc_heap *heap, enum gc_effort effort,
                               enum gc_pressure pressure)
{
    (void)effort;
    (void)pressure;
    struct mark_block *state = heap->collector_state;
    const size_t used_before = heap->space.used_blocks;
    const size_t live_bytes = gc_trace_in_place(heap);
    gc_enter_phase(heap, GC_PHASE_SWEEP);
    gc_erase_unmarked(&heap->space);
    state->freed_blocks += used_before - heap->space.used_blocks;
    /* It has nothing harder to try. */
    return (struct gc_yield){.effort = GC_EFFORT_LAST_RESORT, .used_bytes = live_bytes};
}

static void report_figures(const struct gc_heap *heap, gc_figure_function *report, void *context)
{
    const struct mark_block *state = heap->collector_state;
    report("freed-blocks", state->freed_blocks, context);
}

const struct gc_collector gc_mark_block = {
    .name = "mark-block",
    .summary = "marks from the roots, then frees the blocks that hold nothing alive",
    .state_bytes = sizeof(struct mark_block),
    .adopt = adopt,
    .refill = refill,
    .collect = collect,
    .report_figures = report_figures,
};
