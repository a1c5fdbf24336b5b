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
    RANK_GRANULES = GC_BLOCK_GRANULES / STAYING_RANK
};

static size_t rank_of(const struct gc_lines *lines, size_t block)
{
    const size_t granules = lines->live_granules[block];
    const bool is_small = lines->space->blocks[block].kind == GC_BLOCK_SMALL;
    return is_small && granules ? granules / RANK_GRANULES : STAYING_RANK;
}

static bool is_sparse(size_t rank, size_t sparse_bytes)
{
    return rank * RANK_GRANULES * GC_GRANULE_SIZE < sparse_bytes;
}

/* As many as have their live data fit in `blocks`; none unless emptying all that have under
 * `sparse_bytes` alive would gain `least_gain` blocks. */
static size_t choose_sparsest(const struct gc_lines *lines, size_t sparse_bytes, size_t blocks,
                              size_t least_gain)
{
    const struct gc_space *space = lines->space;
    size_t wasted_granules = 0;
    size_t granules_by_rank[STAYING_RANK + 1] = {0};
    for (size_t index = gc_next_block(space, 0); index != GC_NO_BLOCK;
         index = gc_next_block(space, index + 1)) {
        granules_by_rank[rank_of(lines, index)] += lines->live_granules[index];
        if (is_sparse(rank_of(lines, index), sparse_bytes))
            wasted_granules += GC_BLOCK_GRANULES - lines->live_granules[index];
    }
    if (wasted_granules < least_gain * GC_BLOCK_GRANULES)
        return 0;

    size_t room = blocks * GC_BLOCK_GRANULES;
    for (size_t rank = 0; rank <= STAYING_RANK; rank++) {
        const bool sparse = is_sparse(rank, sparse_bytes);
        granules_by_rank[rank] = sparse ? gc_min(granules_by_rank[rank], room) : 0;
        room -= granules_by_rank[rank];
    }

    size_t chosen = 0;
    for (size_t index = gc_next_block(space, 0); index != GC_NO_BLOCK;
         index = gc_next_block(space, index + 1)) {
        size_t *allowance = &granules_by_rank[rank_of(lines, index)];
        if (*allowance && *allowance >= lines->live_granules[index] &&
            !gc_metadata_any(gc_block_metadata(space, index), GC_BLOCK_GRANULES, GC_PINNED)) {
            *allowance -= lines->live_granules[index];
            lines->recycling.flags[index] |= GC_EVACUATING;
            chosen++;
        }
    }
    return chosen;
}

size_t gc_choose_blocks_to_empty(const struct gc_heap *heap, const struct gc_lines *lines,
                                 enum gc_pressure pressure)
{
    const size_t room = gc_min(gc_free_blocks(heap), heap->sizing.size / DEFRAGMENT_FRACTION);
    if (pressure == GC_TIGHT)
        return choose_sparsest(lines, GC_BLOCK_BYTES / 8 * 7, room, 0);
    return choose_sparsest(lines, GC_BLOCK_BYTES / 2, room,
                           gc_max(1, heap->space.used_blocks / WASTE_FRACTION));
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

bool gc_could_free_plenty(const struct gc_heap *heap, size_t live_bytes)
{
    return heap->space.used_blocks - gc_blocks_for(live_bytes) >
           heap->sizing.limit / DEFRAGMENT_FRACTION;
}
