#include "gc/heap/object_map.h"

/* The nearest object of the same small block that starts at or before `address`. */
static gc_word *find_preceding_start(const struct gc_space *space, uintptr_t address)
{
    uintptr_t group = address - address % GC_GROUP_BYTES;
    const size_t granule = address % GC_GROUP_BYTES / GC_GRANULE_SIZE;
    uint64_t starts = gc_group_mask(gc_metadata_of(space, group), GC_START) &
                      ~(uint64_t)0 >> (GC_GROUP_GRANULES - 1 - granule);
    while (!starts) {
        if (group % GC_BLOCK_BYTES == 0)
            return NULL;
        group -= GC_GROUP_BYTES;
        starts = gc_group_mask(gc_metadata_of(space, group), GC_START);
    }
    const size_t last = GC_GROUP_GRANULES - 1 - (size_t)__builtin_clzll(starts);
    return (gc_word *)(group + last * GC_GRANULE_SIZE);
}

gc_word *gc_find_object(const struct gc_space *space, uintptr_t address)
{
    if (!gc_is_in_used_block(space, address))
        return NULL;
    const size_t block = gc_head_block(space, gc_block_index(space, address));
    gc_word *object = space->blocks[block].kind == GC_BLOCK_SMALL
                          ? find_preceding_start(space, address)
                          : (gc_word *)gc_block_start(space, block);
    return object && address - (uintptr_t)object < gc_object_bytes(object) ? object : NULL;
}

size_t gc_bytes_in_block(const struct gc_space *space, size_t block, bool marked)
{
    const uint8_t *metadata = gc_block_metadata(space, block);
    gc_word *memory = (gc_word *)gc_block_start(space, block);
    size_t bytes = 0;
    for (size_t first = 0; first < GC_BLOCK_GRANULES; first += GC_GROUP_GRANULES) {
        const uint64_t marks = gc_group_mask(metadata + first, GC_MARKED);
        if (marked && !marks)
            continue;
        const uint64_t starts = gc_group_mask(metadata + first, GC_START);
        const uint64_t wanted = marked ? marks : starts & ~marks;
        uint64_t longer = wanted & gc_maybe_long(metadata, first, starts);
        bytes += gc_count_bits(wanted & ~longer) * GC_GRANULE_SIZE;
        for (; longer; longer &= longer - 1)
            bytes +=
                gc_object_bytes(gc_granule_in(memory, first + (size_t)__builtin_ctzll(longer)));
    }
    return bytes;
}

bool gc_keep_only_marked(const struct gc_space *space, size_t block)
{
    uint8_t *metadata = gc_block_metadata(space, block);
    if (!gc_metadata_any(metadata, GC_BLOCK_GRANULES, GC_MARKED))
        return false;
    gc_metadata_filter(metadata, GC_BLOCK_GRANULES, GC_MARKED, GC_START | GC_PINNED | GC_HASHED);
    return true;
}

bool gc_erase_unmarked_in_block(struct gc_space *space, size_t block)
{
    if (gc_keep_only_marked(space, block))
        return true;
    gc_release_block(space, block);
    return false;
}

void gc_erase_unmarked(struct gc_space *space)
{
    for (size_t block = gc_next_block(space, 0); block != GC_NO_BLOCK;
         block = gc_next_block(space, block + 1))
        gc_erase_unmarked_in_block(space, block);
}

size_t gc_count_gap_bytes(const struct gc_space *space, size_t live_bytes)
{
    size_t gaps = space->used_blocks * GC_BLOCK_BYTES - live_bytes;
    for (size_t block = gc_next_block(space, 0); block != GC_NO_BLOCK;
         block = gc_next_block(space, block + 1)) {
        const struct gc_range extent = gc_extent_of(space, block);
        if (space->blocks[block].kind == GC_BLOCK_LARGE_HEAD)
            gaps -= gc_range_bytes(extent) - gc_object_bytes((const gc_word *)extent.start);
    }
    return gaps;
}
