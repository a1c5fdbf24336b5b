/* gc/collectors/mark_sweep.c: mark-sweep (McCarthy, 1960).
 *
 * Mark all that the roots reach, with an explicit stack. Then sweep every block in use: one without
 * marks is freed whole, and the gaps in the others go onto the free lists. Marking costs in
 * proportion to the live data and sweeping in proportion to the heap, though it reads only the side
 * bytes, a vector at a time. Threads share both phases. Under `lazy-sweep` the allocator looks for
 * the gaps, a block at a time; see heap/sweep.c. Under `block-marks` the dead blocks are freed
 * unread before the sweep, whose cost then follows the blocks that hold a survivor.
 *
 * Objects never move, so a conservative root needs no pin.
 */
#include "gc/heap/sweep.h"
#include "gc/trace/trace.h"

static struct gc_free_list *free_list(const struct gc_heap *heap)
{
    return heap->collector_state;
}

static struct gc_yield collect(struct gc_heap *heap, enum gc_effort effort,
                               enum gc_pressure pressure)
{
    (void)effort;
    const size_t live_bytes = gc_trace_for_sweep(heap);
    return gc_sweep(heap, free_list(heap), live_bytes, pressure);
}

static struct gc_yield adopt(struct gc_heap *heap, size_t live_bytes, enum gc_pressure pressure)
{
    return gc_list_all_holes(&heap->space, free_list(heap), live_bytes, pressure);
}

static struct gc_range refill(struct gc_heap *heap, size_t bytes, struct gc_range leftover)
{
    return gc_refill_from_free_list(heap, free_list(heap), bytes, leftover);
}

static void report_figures(const struct gc_heap *heap, gc_figure_function *report, void *context)
{
    gc_report_free_list(free_list(heap), report, context);
}

const struct gc_collector gc_mark_sweep = {
    .name = "mark-sweep",
    .other_name = "mccarthy",
    .summary = "marks from the roots, then sweeps the heap onto free lists",
    .erases_the_dead = true,
    .state_bytes = sizeof(struct gc_free_list),

    .adopt = adopt,
    .refill = refill,
    .collect = collect,

    .free_list = free_list,
    .report_figures = report_figures,
};
