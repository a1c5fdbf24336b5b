/* gc/observe/block_map.c: snapshots of the blocks: how full, how old, pinned or large. */
#include "gc/heap/heap.h"
#include "gc/trace/pins.h"

struct survey {
    const struct gc_space *space;
    struct gc_snapshot snapshot;
    struct gc_tile *tiles;
};

static size_t divide_up(size_t number, size_t divisor)
{
    return divisor ? (number + divisor - 1) / divisor : 0;
}

static size_t bytes_in_small_block(const struct gc_space *space, size_t block)
{
    const uintptr_t start = gc_block_start(space, block);
    size_t bytes = 0;
    for (uintptr_t group = start; group < start + GC_BLOCK_BYTES; group += GC_GROUP_BYTES) {
        uint64_t starts = gc_group_mask(gc_metadata_of(space, group), GC_START);
        if (starts == UINT64_MAX) { /* all but the last are one granule long, and need no reading */
            bytes += GC_GROUP_BYTES - GC_GRANULE_SIZE;
            starts = (uint64_t)1 << (GC_GROUP_GRANULES - 1);
        }
        for (; starts; starts &= starts - 1)
            bytes += gc_object_bytes(
                (const gc_word *)(group + (size_t)__builtin_ctzll(starts) * GC_GRANULE_SIZE));
    }
    return bytes;
}

static size_t bytes_in_block(const struct gc_space *space, size_t index)
{
    const struct gc_block *block = &space->blocks[index];
    if (block->kind == GC_BLOCK_SMALL)
        return bytes_in_small_block(space, index);
    const size_t distance = block->kind == GC_BLOCK_LARGE_TAIL ? block->span : 0;
    const size_t bytes = gc_object_bytes((const gc_word *)gc_block_start(space, index - distance));
    return gc_min(gc_excess(bytes, distance * GC_BLOCK_BYTES), GC_BLOCK_BYTES);
}

static struct gc_tile describe_blocks(const struct gc_space *space, size_t first, size_t end)
{
    struct gc_tile tile = {0};
    size_t bytes = 0;
    for (size_t block = first; block < end; block++) {
        if (!gc_is_in_used_block(space, gc_block_start(space, block)))
            continue;
        tile.in_use = true;
        tile.large |= space->blocks[block].kind != GC_BLOCK_SMALL;
        const uint32_t age = space->epoch - space->births[block];
        tile.age = (uint8_t)gc_max(tile.age, gc_min(age, UINT8_MAX));
        bytes += bytes_in_block(space, block);
    }
    const size_t room = gc_max(end - first, 1) * GC_BLOCK_BYTES;
    tile.fullness = (uint8_t)gc_min((bytes * GC_TILE_FULL + room / 2) / room, GC_TILE_FULL);
    return tile;
}

static void note_pinned(gc_word *object, void *context)
{
    const struct survey *survey = context;
    const size_t first = gc_block_index(survey->space, (uintptr_t)object);
    for (size_t block = first; block < first + survey->space->blocks[first].span; block++)
        survey->tiles[block / survey->snapshot.blocks_per_tile].pinned = true;
}

static uintptr_t note_all_pinned(struct gc_heap *heap, uintptr_t survey)
{
    gc_each_ambiguous_root(heap, note_pinned, (struct survey *)survey);
    return GC_OK;
}

/* Not inlined, so that the addresses it handles are off the stack when that is scanned. */
__attribute__((noinline)) static void fill_tiles(const struct survey *survey)
{
    const struct gc_snapshot *snapshot = &survey->snapshot;
    for (size_t i = 0; i < snapshot->tile_count; i++) {
        const size_t first = i * snapshot->blocks_per_tile;
        const size_t end = gc_min(first + snapshot->blocks_per_tile, snapshot->block_count);
        survey->tiles[i] = describe_blocks(survey->space, first, end);
    }
}

struct gc_snapshot gc_snapshot_blocks(struct gc_mutator *mutator, struct gc_tile *tiles,
                                      size_t most_tiles)
{
    struct gc_heap *heap = mutator->heap;
    const size_t blocks = gc_max(gc_max(heap->sizing.size, heap->space.frontier), 1);
    const size_t blocks_per_tile = divide_up(blocks, gc_min(most_tiles, blocks));
    struct survey survey = {
        .space = &heap->space,
        .snapshot = {.tile_count = divide_up(blocks, blocks_per_tile),
                     .blocks_per_tile = blocks_per_tile,
                     .block_bytes = GC_BLOCK_BYTES,
                     .block_count = blocks,
                     .used_blocks = heap->space.used_blocks},
        .tiles = tiles,
    };
    if (most_tiles == 0)
        return survey.snapshot;
    fill_tiles(&survey);
    (void)gc_inspect_with_stack(heap, note_all_pinned,
                                (uintptr_t)&survey); /* else none is pinned */
    return survey.snapshot;
}
