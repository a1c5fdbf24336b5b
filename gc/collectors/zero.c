/* gc/collectors/zero.c: no collection at all.
 *
 * It allocates until the heap reaches its limit, and then memory is exhausted. A collection, be it
 * ordinary or full, frees nothing, breaks no weak reference and finalizes nothing. Choose it for a
 * short run, or as the baseline that shows what another collector costs, and what its reuse of
 * memory gains. A switch traces the heap, so any other collector can still clean up after it.
 *
 * The holes that an earlier collector left are used up first, by way of heap/free_list.h, whose
 * invariant is the only one.
 */
#include "gc/heap/heap.h"

enum {
    WINDOW_BYTES = 4096
};

static struct gc_free_list *free_list(const struct gc_heap *heap)
{
    return heap->collector_state;
}

static struct gc_yield adopt(struct gc_heap *heap, size_t live_bytes, enum gc_pressure pressure)
{
    return gc_list_all_holes(&heap->space, free_list(heap), live_bytes, pressure);
}

static struct gc_range refill_or_grow(struct gc_heap *heap, size_t bytes, struct gc_range leftover)
{
    if (heap->space.used_blocks >= heap->sizing.size)
        gc_grow_heap_for(heap, bytes);
    const struct gc_range window = gc_refill_from_free_list(heap, free_list(heap), bytes, leftover);
    /* A pause takes the window away for good, so frequent pauses must not cost a block each. */
    const uintptr_t end = window.start + bytes + (heap->config.stress_interval ? 0 : WINDOW_BYTES);
    if (end + free_list(heap)->smallest_hole > window.end)
        return window;
    gc_add_hole(free_list(heap), (struct gc_range){end, window.end});
    return (struct gc_range){window.start, end};
}

static struct gc_yield keep_everything(struct gc_heap *heap, enum gc_effort effort,
                                       enum gc_pressure pressure)
{
    free_list(heap)->smallest_hole = gc_smallest_hole(pressure);
    return (struct gc_yield){.effort = effort,
                             .used_bytes =
                                 heap->latest.used_bytes + gc_allocated_since_collection(heap),
                             .hole_bytes = free_list(heap)->bytes};
}

static void report_figures(const struct gc_heap *heap, gc_figure_function *report, void *context)
{
    gc_report_free_list(free_list(heap), report, context);
}

const struct gc_collector gc_zero = {
    .name = "zero",
    .summary = "never frees: allocates up to the limit, then reports exhausted memory",
    .never_frees = true,
    .state_bytes = sizeof(struct gc_free_list),

    .adopt = adopt,
    .refill = refill_or_grow,
    .collect = keep_everything,

    .free_list = free_list,
    .report_figures = report_figures,
};
