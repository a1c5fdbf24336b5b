#include "gc/heap/cards.h"

enum {
    STRIDE_BLOCKS = 16 /* skipped at once if all their cards are clean */
};

static void each_dirty_card_of_block(const struct gc_space *space, size_t block,
                                     gc_card_function *function, void *context)
{
    const uintptr_t start = gc_block_start(space, block);
    for (uint64_t dirty = gc_group_mask(gc_card_of(space, start), GC_CARD_DIRTY); dirty;
         dirty &= dirty - 1)
        function(start + (size_t)__builtin_ctzll(dirty) * GC_CARD_BYTES, context);
}

/* The table is reserved in whole strides. */
void gc_each_dirty_card(const struct gc_space *space, gc_card_function *function, void *context)
{
    for (size_t first = 0; first < space->frontier; first += STRIDE_BLOCKS) {
        if (!gc_metadata_any(&space->cards[first * GC_BLOCK_CARDS],
                             (size_t)STRIDE_BLOCKS * GC_BLOCK_CARDS, GC_CARD_DIRTY))
            continue;
        for (size_t block = first; block < first + STRIDE_BLOCKS; block++)
            each_dirty_card_of_block(space, block, function, context);
    }
}

static void unwatch_card(uintptr_t card, void *space)
{
    gc_dirty_card(space, card);
}

void gc_unwatch_dirty_cards(struct gc_space *space)
{
    gc_each_dirty_card(space, unwatch_card, space);
}

gc_word *gc_object_before_card(const struct gc_space *space, uintptr_t card)
{
    const struct gc_block *block = gc_block_of(space, card);
    const uintptr_t block_start = card - card % GC_BLOCK_BYTES;
    if (block->kind == GC_BLOCK_LARGE_TAIL)
        return (gc_word *)(block_start - (size_t)block->span * GC_BLOCK_BYTES);
    if (block->kind == GC_BLOCK_LARGE_HEAD)
        return card == block_start ? NULL : (gc_word *)block_start;
    while (card != block_start) {
        card -= GC_CARD_BYTES;
        const uint32_t starts = gc_card_mask(space, card, GC_START);
        if (starts) {
            const size_t last = GC_CARD_GRANULES - 1 - (size_t)__builtin_clz(starts);
            return (gc_word *)(card + last * GC_GRANULE_SIZE);
        }
    }
    return NULL;
}
