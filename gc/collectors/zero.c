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
#include "gc/heap/free_list.h"

enum {
    WINDOW_BYTES = 4096
};

static struct gc_range refill_or_grow(struct gc_heap *heap, size_t bytes, struct gc_range leftover)
{
    if (heap->space.used_blocks >= heap->sizing.size)
        gc_grow_heap_for(heap, bytes);
    const struct gc_range window = gc_refill_from_free_list(heap, bytes, leftover);
    /* A pause takes the window away for good, so frequent pauses must not cost a block each. */
    const uintptr_t end = window.start + bytes + (heap->config.stress_interval ? 0 : WINDOW_BYTES);
    if (end + gc_smallest_hole(heap) > window.end)
        return window;
    gc_add_hole(heap->collector_state, (struct gc_range){end, window.end});
    return (struct gc_range){window.start, end};
}

static enum gc_effort keep_everything(struct gc_heap *heap, enum gc_effort effort)
{
    const struct gc_free_list *list = heap->collector_state;
    heap->stats.used_bytes += gc_allocated_since_collection(heap);
    heap->hole_bytes = list->bytes;
    return effort;
}

const struct gc_collector gc_zero = {
    .name = "zero",
    .summary = "never frees: allocates up to the limit, then reports exhausted memory",
    .never_frees = true,
    .has_free_list = true,
    .state_bytes = sizeof(struct gc_free_list),

    .adopt = gc_adopt_with_free_list,
    .refill = refill_or_grow,
    .collect = keep_everything,

    .verify = gc_verify_free_list,
    .report_figures = gc_report_free_list,
};
