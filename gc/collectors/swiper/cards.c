#include "gc/collectors/swiper/cards.h"

enum {
    STRIDE_BLOCKS = 16 /* skipped at once if all their cards are clean */
};

static void each_dirty_card_of_block(const struct gc_generations *generations, size_t block,
                                     gc_card_function *function, void *context)
{
    const uintptr_t start = gc_block_start(generations->space, block);
    for (uint64_t dirty = gc_group_mask(gc_card_of(generations, start), GC_CARD_DIRTY); dirty;
         dirty &= dirty - 1)
        function(start + (size_t)__builtin_ctzll(dirty) * GC_CARD_BYTES, context);
}

/* The table is reserved in whole strides. */
void gc_each_dirty_card(const struct gc_generations *generations, gc_card_function *function,
                        void *context)
{
    const size_t end = generations->space->frontier;
    for (size_t first = 0; first < end; first += STRIDE_BLOCKS) {
        if (!gc_metadata_any(&generations->cards[first * GC_BLOCK_CARDS],
                             (size_t)STRIDE_BLOCKS * GC_BLOCK_CARDS, GC_CARD_DIRTY))
            continue;
        for (size_t block = first; block < gc_min(first + STRIDE_BLOCKS, end); block++)
            each_dirty_card_of_block(generations, block, function, context);
    }
}

static void unwatch_card(uintptr_t card, void *generations)
{
    gc_dirty_card(generations, card);
}

void gc_unwatch_dirty_cards(struct gc_generations *generations)
{
    gc_each_dirty_card(generations, unwatch_card, generations);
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
