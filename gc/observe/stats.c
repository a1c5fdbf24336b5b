/* gc/observe/stats.c: the figures that a client can read. */
#include "gc/heap/heap.h"

struct gc_stats gc_read_stats(const struct gc_mutator *mutator)
{
    const struct gc_heap *heap = mutator->heap;
    struct gc_stats stats = heap->stats;
    stats.allocated_bytes = gc_allocated_bytes(heap);
    stats.used_bytes = heap->latest.used_bytes;
    stats.heap_bytes = heap->sizing.size * GC_BLOCK_BYTES;
    stats.max_heap_bytes = heap->sizing.limit * GC_BLOCK_BYTES;
    stats.metadata_bytes = gc_side_table_bytes(&heap->space) + heap->ledger.bytes;
    stats.resident_bytes = heap->space.resident_blocks * GC_BLOCK_BYTES + stats.metadata_bytes;
    return stats;
}

void gc_each_collector_figure(const struct gc_mutator *mutator, gc_figure_function *report,
                              void *context)
{
    if (mutator->heap->collector->report_figures)
        mutator->heap->collector->report_figures(mutator->heap, report, context);
}

bool gc_is_object(const struct gc_mutator *mutator, const void *address)
{
    return gc_starts_object(&mutator->heap->space, (uintptr_t)address);
}

const struct gc_collector *gc_current_collector(const struct gc_mutator *mutator)
{
    return mutator->heap->named;
}

const struct gc_collector *gc_working_collector(const struct gc_mutator *mutator)
{
    return mutator->heap->collector;
}
