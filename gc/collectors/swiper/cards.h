/* gc/collectors/swiper/cards.h: a card table, dirtied through the watched bit.
 *
 * A card is 512 bytes of the old generation, and has a byte in the table. The granules of a clean
 * card are watched. The first store dirties the card and unwatches them all, so later stores stay
 * on the barrier's fast path. Cards outside the old generation are clean and not watched.
 */
#ifndef MIDDEN_GC_COLLECTORS_SWIPER_CARDS_H
#define MIDDEN_GC_COLLECTORS_SWIPER_CARDS_H

#include "gc/collectors/swiper/generations.h"
#include "gc/heap/object_map.h"

enum {
    GC_CARD_DIRTY = 1,
    GC_CARD_BYTES = 512,
    GC_BLOCK_CARDS = GC_BLOCK_BYTES / GC_CARD_BYTES,
    GC_CARD_GRANULES = GC_CARD_BYTES / GC_GRANULE_SIZE,
};

/* `card` is the card's first address. */
typedef void gc_card_function(uintptr_t card, void *context);

static inline uint8_t *gc_card_of(const struct gc_generations *generations, uintptr_t address)
{
    return &generations->cards[(address - generations->space->base) / GC_CARD_BYTES];
}

/* Takes whole cards. */
static inline void gc_set_watched(const struct gc_space *space, struct gc_range cards, bool watched)
{
    GC_ASSERT(cards.start % GC_CARD_BYTES == 0 && cards.end % GC_CARD_BYTES == 0,
              "the cards are whole");
    gc_byte_vector *vectors = (gc_byte_vector *)gc_metadata_of(space, cards.start);
    const size_t count = gc_range_bytes(cards) / GC_GRANULE_SIZE / sizeof *vectors;
    for (size_t i = 0; i < count; i++)
        vectors[i] = watched ? vectors[i] | (uint8_t)GC_WATCHED : vectors[i] & (uint8_t)~GC_WATCHED;
}

static inline void gc_dirty_card(const struct gc_generations *generations, uintptr_t address)
{
    const uintptr_t card = address - address % GC_CARD_BYTES;
    *gc_card_of(generations, card) = GC_CARD_DIRTY;
    gc_set_watched(generations->space, (struct gc_range){card, card + GC_CARD_BYTES}, false);
}

static inline void gc_clean_card(const struct gc_generations *generations, uintptr_t card)
{
    *gc_card_of(generations, card) = 0;
    gc_set_watched(generations->space, (struct gc_range){card, card + GC_CARD_BYTES}, true);
}

/* In address order. `function` may change the card that it is given. */
void gc_each_dirty_card(const struct gc_generations *generations, gc_card_function *function,
                        void *context);

/* For after a collection that has dirtied cards in the table alone. */
void gc_unwatch_dirty_cards(struct gc_generations *generations);

/* The last object that starts before the card and may reach into it, or NULL. The object map
 * serves as the crossing map. Reads nothing about other blocks, which a thread may be filling. */
gc_word *gc_object_before_card(const struct gc_space *space, uintptr_t card);

/* Bit N is set if granule N of the card has any of `bits`. */
static inline uint32_t gc_card_mask(const struct gc_space *space, uintptr_t card, uint8_t bits)
{
    const size_t offset = card % GC_GROUP_BYTES;
    return (uint32_t)(gc_group_mask(gc_metadata_of(space, card - offset), bits) >>
                      offset / GC_GRANULE_SIZE);
}

_Static_assert(GC_CARD_GRANULES == 32, "a card's granules are the bits of a uint32_t");
_Static_assert((int)GC_BLOCK_CARDS == (int)GC_GROUP_GRANULES, "a block's cards are one group");

#endif
