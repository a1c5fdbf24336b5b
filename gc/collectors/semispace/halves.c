/* The program gets half of the limit, and its memory is exhausted when that is full.
 *
 * A switch may find more than half in use. The program then gets nothing more, but for the small
 * reserve that it needs to hear of the exhaustion and drop some data. The other half is reserved as
 * it becomes free. */
#include "gc/collectors/semispace/halves.h"

#include "gc/trace/compact.h"

static size_t bytes_of_objects(const struct gc_heap *heap)
{
    return heap->latest.used_bytes + gc_allocated_since_collection(heap);
}

/* No object crosses the end of a block, so copies in another order may take more blocks than their
 * originals. A collection cannot stop half way, so it may pass the limit by that much. */
struct gc_range gc_take_reserved_block(struct gc_heap *heap, struct gc_halves *halves)
{
    const struct gc_range block =
        gc_acquire_blocks(&heap->space, GC_BLOCK_SMALL, 1, heap->space.capacity);
    halves->overdrawn_blocks += block.start && heap->space.used_blocks > heap->sizing.limit;
    return block;
}

size_t gc_reserve_other_half(const struct gc_heap *heap, struct gc_halves *halves)
{
    const struct gc_sizing *sizing = &heap->sizing;
    const size_t half = sizing->limit - sizing->limit / 2;
    const size_t spare =
        gc_excess(sizing->limit, heap->space.used_blocks + gc_full_reserve(sizing));
    halves->salvage = (struct gc_salvage){0};
    return gc_max(heap->latest.idle_blocks, gc_min(half, spare));
}

struct gc_range gc_take_from_own_half(struct gc_heap *heap, struct gc_halves *halves, size_t bytes,
                                      struct gc_range rest, struct gc_range leftover)
{
    const size_t budget = gc_copy_budget(heap);
    if (gc_range_bytes(rest) >= bytes && heap->space.used_blocks <= budget)
        return rest;
    const struct gc_range block = gc_acquire_window_block(heap);
    const size_t allowed = gc_excess(budget * GC_BLOCK_BYTES, bytes_of_objects(heap));
    const bool needs_gaps =
        heap->latest.effort == GC_EFFORT_LAST_RESORT || gc_client_is_recovering(heap);
    if (block.start || !needs_gaps || allowed < bytes)
        return block;
    const struct gc_range gap = gc_salvage_gap(heap, &halves->salvage, bytes, leftover);
    return (struct gc_range){gap.start, gc_min(gap.end, gap.start + allowed)};
}

bool gc_switch_left_no_room(const struct gc_heap *heap, const struct gc_halves *halves)
{
    return !halves->has_copied &&
           heap->space.used_blocks + gc_blocks_for(bytes_of_objects(heap)) > heap->sizing.limit;
}

struct gc_yield gc_finish_switch(struct gc_heap *heap, struct gc_halves *halves,
                                 enum gc_pressure pressure)
{
    halves->slides++;
    const size_t live_bytes = gc_compact(heap, GC_PACK_TIGHTLY).live_bytes;
    return (struct gc_yield){.effort = gc_effort_under(pressure),
                             .used_bytes = live_bytes,
                             .idle_blocks = gc_reserve_other_half(heap, halves)};
}

void gc_verify_halves(const struct gc_heap *heap, struct gc_verifier *verifier)
{
    if (gc_blocks_for(bytes_of_objects(heap)) + heap->latest.idle_blocks > heap->sizing.limit)
        gc_report(verifier, "reserved", NULL, NULL, "the objects take more than their half");
}
