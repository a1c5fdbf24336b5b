#include "gc/collectors/immix/defragment.h"

enum {
    RESERVE_FRACTION = 50,   /* of the heap, for defragmentation */
    LEAST_RESERVE = 6,       /* blocks: with fewer, the copies take as many as they empty */
    DEFRAGMENT_FRACTION = 8, /* of the heap, the most that one trace may copy out of old blocks */
    WASTE_FRACTION = 16,     /* of the blocks in use, the least gain that is worth a serial trace */
};

size_t gc_defragmentation_reserve(const struct gc_heap *heap)
{
    const size_t limit = heap->sizing.limit;
    return gc_max(limit / RESERVE_FRACTION, gc_min(LEAST_RESERVE, limit / 16));
}

/* Blocks are ranked by sixteenths of live data. The last rank is for those that stay anyway. */
enum {
    STAYING_RANK = 16,
    RANK_GRANULES = GC_BLOCK_GRANULES / STAYING_RANK,
    SPARSE_RANKS = 8,
    SPARSE_RANKS_WHEN_TIGHT = 14,
};

static size_t rank_of(const struct gc_lines *lines, size_t block)
{
    const size_t granules = lines->live_granules[block];
    const bool is_small = lines->space->blocks[block].kind == GC_BLOCK_SMALL;
    return is_small && granules ? granules / RANK_GRANULES : STAYING_RANK;
}

/* What copies can count on in a block's free lines, since they will not fill each run to its end.
 */
static size_t usable_bytes(const struct gc_lines *lines, size_t block)
{
    const bool is_unused = lines->recycling.flags[block] == GC_RECYCLABLE;
    return is_unused ? (size_t)lines->recycling.free_bytes[block] / 4 * 3 : 0;
}

struct allowance {
    size_t room_bytes; /* in free blocks, and in the free lines of the blocks that stay */
    size_t copy_bytes; /* the most that one trace is to copy */
};

static size_t choose_of_rank(const struct gc_lines *lines, size_t rank, struct allowance *allowance)
{
    const struct gc_space *space = lines->space;
    size_t chosen = 0;
    for (size_t block = gc_next_block(space, 0); block != GC_NO_BLOCK;
         block = gc_next_block(space, block + 1)) {
        const size_t live = (size_t)lines->live_granules[block] * GC_GRANULE_SIZE;
        const size_t cost = live + usable_bytes(lines, block);
        if (rank_of(lines, block) != rank || cost > allowance->room_bytes ||
            live > allowance->copy_bytes ||
            gc_metadata_any(gc_block_metadata(space, block), GC_BLOCK_GRANULES, GC_PINNED))
            continue;
        allowance->room_bytes -= cost;
        allowance->copy_bytes -= live;
        lines->recycling.flags[block] |= GC_EVACUATING;
        chosen++;
    }
    return chosen;
}

size_t gc_choose_blocks_to_empty(const struct gc_heap *heap, const struct gc_lines *lines,
                                 enum gc_pressure pressure)
{
    const struct gc_space *space = &heap->space;
    const size_t sparse_ranks = pressure == GC_TIGHT ? SPARSE_RANKS_WHEN_TIGHT : SPARSE_RANKS;
    struct allowance allowance = {gc_free_blocks(heap) * GC_BLOCK_BYTES,
                                  heap->sizing.size / DEFRAGMENT_FRACTION * GC_BLOCK_BYTES};
    size_t wasted_granules = 0;
    for (size_t block = gc_next_block(space, 0); block != GC_NO_BLOCK;
         block = gc_next_block(space, block + 1)) {
        allowance.room_bytes += usable_bytes(lines, block);
        if (rank_of(lines, block) < sparse_ranks)
            wasted_granules += GC_BLOCK_GRANULES - lines->live_granules[block];
    }
    const size_t least_gain =
        pressure == GC_TIGHT ? 0 : gc_max(1, space->used_blocks / WASTE_FRACTION);
    if (wasted_granules < least_gain * GC_BLOCK_GRANULES)
        return 0;

    size_t chosen = 0;
    for (size_t rank = 0; rank < sparse_ranks; rank++)
        chosen += choose_of_rank(lines, rank, &allowance);
    return chosen;
}

bool gc_is_wasteful(const struct gc_heap *heap, const struct gc_lines *lines, size_t live_bytes)
{
    const size_t hole_bytes = lines->recycling.hole_bytes;
    const size_t waste =
        gc_excess(heap->space.used_blocks * GC_BLOCK_BYTES - hole_bytes, live_bytes);
    return 2 * waste > gc_free_blocks(heap) * GC_BLOCK_BYTES + hole_bytes &&
           waste > heap->sizing.limit * GC_BLOCK_BYTES / RESERVE_FRACTION;
}

bool gc_has_plenty_of_free_blocks(const struct gc_heap *heap)
{
    return gc_free_blocks(heap) >= heap->sizing.limit / DEFRAGMENT_FRACTION;
}
