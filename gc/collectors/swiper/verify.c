#include "gc/collectors/swiper/verify.h"

static void verify_cards(const struct gc_generations *generations, size_t block,
                         struct gc_verifier *verifier)
{
    const struct gc_space *space = generations->space;
    const struct gc_range extent = gc_extent_of(space, block);
    const bool old = generations->of_block[block] == GC_OLD;
    for (uintptr_t card = extent.start; card < extent.end; card += GC_CARD_BYTES) {
        const bool dirty = *gc_card_of(generations, card);
        const uint32_t watched = gc_card_mask(space, card, GC_WATCHED);
        if (watched != (old && !dirty ? UINT32_MAX : 0) || (dirty && !old))
            gc_report(verifier, "watched", (const void *)card, NULL,
                      "this card's state does not fit its generation or its watched bits");
    }
}

static void verify_old_slots(const struct gc_generations *generations, gc_word *object,
                             struct gc_verifier *verifier)
{
    const struct gc_slots slots = gc_object_slots(object);
    for (const gc_word *slot = slots.first; slot < slots.end; slot++)
        if (gc_refers_to_object(generations->space, *slot) &&
            *gc_generation_of(generations, *slot) != GC_OLD &&
            !*gc_card_of(generations, (uintptr_t)slot))
            gc_report(verifier, "remembered", object, slot,
                      "an old slot in a clean card refers to a young object");
}

void gc_verify_generations(struct gc_verifier *verifier, const struct gc_generations *generations,
                           size_t expected_old_bytes)
{
    const struct gc_space *space = generations->space;
    for (size_t block = gc_next_block(space, 0); block != GC_NO_BLOCK;
         block = gc_next_block(space, block + 1))
        verify_cards(generations, block, verifier);
    size_t old_bytes = 0;
    struct gc_walk walk = gc_walk_objects(space, GC_START);
    for (gc_word *object; (object = gc_next_object(&walk));) {
        if (*gc_generation_of(generations, (uintptr_t)object) != GC_OLD ||
            !gc_is_well_formed(space, object))
            continue;
        old_bytes += gc_object_bytes(object);
        verify_old_slots(generations, object, verifier);
    }
    if (old_bytes != expected_old_bytes)
        gc_report(verifier, "old bytes", NULL, NULL, "the old objects do not add up to the total");
}
