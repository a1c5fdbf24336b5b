#include "gc/collectors/swiper/stayers.h"

/* Makes a block old with the objects that stayed in it, and returns their size. What they refer to
 * may be young, which the next scan of their cards will tell. */
static size_t tenure_block(const struct gc_generations *generations, size_t block)
{
    const struct gc_space *space = generations->space;
    const struct gc_range range = {gc_block_start(space, block), gc_block_start(space, block + 1)};
    gc_metadata_clear_bits(gc_block_metadata(space, block), GC_BLOCK_GRANULES, GC_AGE_MASK);
    gc_set_watched(space, range, true);
    generations->of_block[block] = GC_OLD;
    size_t total = 0;
    for (uintptr_t card = range.start; card < range.end; card += GC_CARD_BYTES) {
        for (uint32_t starts = gc_card_mask(space, card, GC_START); starts; starts &= starts - 1) {
            const uintptr_t object = card + (size_t)__builtin_ctz(starts) * GC_GRANULE_SIZE;
            const size_t bytes = gc_object_bytes((const gc_word *)object);
            for (uintptr_t at = card; at < object + bytes; at += GC_CARD_BYTES)
                *gc_card_of(generations, at) = GC_CARD_DIRTY;
            total += bytes;
        }
    }
    return total;
}

size_t gc_keep_stayers(const struct gc_generations *generations, size_t block)
{
    gc_metadata_filter(gc_block_metadata(generations->space, block), GC_BLOCK_GRANULES, GC_MARKED,
                       GC_START | GC_PINNED | GC_HASHED | GC_AGE_MASK);
    if (generations->of_block[block] & GC_HAS_ELDER)
        return tenure_block(generations, block);
    generations->of_block[block] = GC_YOUNG | GC_RETAINED;
    return 0;
}

/* The first object that starts in [from, end), within one block, or `end`. */
static uintptr_t next_start(const struct gc_space *space, uintptr_t from, uintptr_t end)
{
    while (from < end) {
        const size_t offset = from % GC_GROUP_BYTES;
        const uint64_t starts = gc_group_mask(gc_metadata_of(space, from - offset), GC_START) >>
                                offset / GC_GRANULE_SIZE;
        if (starts)
            return from + (size_t)__builtin_ctzll(starts) * GC_GRANULE_SIZE;
        from += GC_GROUP_BYTES - offset;
    }
    return end;
}

struct gc_range gc_take_gap(const struct gc_generations *generations, struct gc_gap_search *search,
                            size_t bytes, bool in_any_block)
{
    const struct gc_space *space = generations->space;
    for (uintptr_t start = search->from; bytes < search->too_many_bytes;) {
        if (start % GC_BLOCK_BYTES == 0) {
            const size_t from = gc_block_index(space, start);
            const size_t block = in_any_block ? gc_next_small_block(space, from)
                                              : gc_next_block_with(generations, from, GC_RETAINED);
            if (block == GC_NO_BLOCK)
                break;
            start = gc_block_start(space, block);
        }
        const uintptr_t block_end = start - start % GC_BLOCK_BYTES + GC_BLOCK_BYTES;
        const struct gc_range gap = {start, next_start(space, start, block_end)};
        start = gap.end == block_end ? gap.end : gap.end + gc_object_bytes((gc_word *)gap.end);
        if (gc_range_bytes(gap) >= bytes) {
            search->from = start;
            return gap;
        }
    }
    search->too_many_bytes = gc_min(search->too_many_bytes, bytes);
    return (struct gc_range){0, 0};
}
