#include "gc/heap/watch.h"

#include "gc/heap/each_block.h"

/* An object that another follows at once is one granule long, and is watched without being read. If
 * it has bytes or padding instead of slots, no store will ever trip that watch. */
static void watch_block(struct gc_space *space, size_t block, void *old_bits)
{
    uint8_t *metadata = gc_block_metadata(space, block);
    gc_byte_vector *vectors = (gc_byte_vector *)metadata;
    const uint8_t added = GC_WATCHED | *(const uint8_t *)old_bits;
    for (size_t i = 0; i < GC_BLOCK_GRANULES / sizeof *vectors; i++)
        vectors[i] |= (gc_byte_vector)((vectors[i] & GC_START) != 0) & added;

    for (size_t first = 0; first < GC_BLOCK_GRANULES; first += GC_GROUP_GRANULES) {
        gc_word *group = (gc_word *)(gc_block_start(space, block) + first * GC_GRANULE_SIZE);
        const uint64_t starts = gc_group_mask(metadata + first, GC_START);
        for (uint64_t rest = gc_maybe_long(metadata, first, starts); rest; rest &= rest - 1) {
            gc_word *object = gc_granule_in(group, (size_t)__builtin_ctzll(rest));
            if (gc_is_header(object[0]) && gc_header_layout(object[0]) != GC_LAYOUT_BYTES)
                gc_watch_further_granules(space->metadata, object);
        }
    }
}

void gc_watch_all_objects(struct gc_heap *heap, uint8_t old_bits)
{
    gc_for_each_block(heap, watch_block, &old_bits);
}

static void unwatch_block(struct gc_space *space, size_t block, void *old_bits)
{
    gc_metadata_clear_bits(gc_block_metadata(space, block),
                           (size_t)space->blocks[block].span * GC_BLOCK_GRANULES,
                           GC_WATCHED | *(const uint8_t *)old_bits);
}

void gc_unwatch_all_objects(struct gc_heap *heap, uint8_t old_bits)
{
    gc_for_each_block(heap, unwatch_block, &old_bits);
}
