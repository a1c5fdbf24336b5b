/* The lottery of `pin-factor`, which must pin an exact number of objects.
 *
 * A random address would mostly hit garbage, and measure retention in place of pinning. A fair draw
 * from all live objects would take a trace in every pause. So a search spreads from the roots in
 * random order until it has a few candidates for each pin, and the pins are drawn from those.
 */
#include "gc/trace/extra_pins.h"

#include "gc/trace/pins.h"
#include "gc/trace/roots.h"

enum {
    CANDIDATES_PER_PIN = 16
};

struct lottery {
    struct gc_visitor visitor;
    const struct gc_space *space;
    struct gc_worklist candidates; /* all pinned for now, so that none is entered twice */
    size_t wanted;
    uint64_t seed;
};

static size_t random_below(struct lottery *lottery, size_t end)
{
    return end > 1 ? gc_mix_bits(++lottery->seed) % end : 0;
}

static bool has_enough(const struct lottery *lottery)
{
    return gc_worklist_length(&lottery->candidates) >= CANDIDATES_PER_PIN * lottery->wanted;
}

static gc_word enter_candidate(struct gc_visitor *visitor, gc_word reference)
{
    struct lottery *lottery = (struct lottery *)visitor;
    uint8_t *state = gc_metadata_of(lottery->space, reference);
    if (!(*state & GC_PINNED) && !has_enough(lottery) && gc_push(&lottery->candidates, reference))
        *state |= GC_PINNED;
    return reference;
}

/* Of a long vector only a stretch is taken, lest it supply all the candidates. */
static void enter_children(gc_word *object, void *context)
{
    struct lottery *lottery = context;
    const struct gc_slots slots = gc_strong_slots(object);
    const size_t length = (size_t)(slots.end - slots.first);
    const size_t taken = gc_min(length, lottery->wanted + CANDIDATES_PER_PIN);
    const size_t first = taken < length ? random_below(lottery, length - taken + 1) : 0;
    for (size_t i = first; i < first + taken; i++)
        gc_visit(&lottery->visitor, slots.first[i]);
}

/* Moves a random one of the candidates from `index` on to that place, and returns it. */
static gc_word draw(struct lottery *lottery, size_t index)
{
    gc_word *items = lottery->candidates.items;
    const size_t other =
        index + random_below(lottery, gc_worklist_length(&lottery->candidates) - index);
    const gc_word drawn = items[other];
    items[other] = items[index];
    items[index] = drawn;
    return drawn;
}

size_t gc_pin_at_random(struct gc_heap *heap, size_t wanted)
{
    struct lottery lottery = {.visitor = {enter_candidate},
                              .space = &heap->space,
                              .candidates = gc_make_worklist(&heap->ledger),
                              .wanted = wanted,
                              .seed = gc_mix_bits(heap->space.epoch)};
    struct gc_worklist *candidates = &lottery.candidates;
    gc_visit_precise_roots(heap, &lottery.visitor);
    gc_each_ambiguous_root(heap, enter_children, &lottery);
    for (size_t i = 0; i < gc_worklist_length(candidates) && !has_enough(&lottery); i++)
        enter_children(gc_address_of(draw(&lottery, i)), &lottery);

    const size_t count = gc_min(wanted, gc_worklist_length(candidates));
    for (size_t i = 0; i < count; i++)
        draw(&lottery, i);
    for (const gc_word *candidate = candidates->items; candidate != candidates->top; candidate++)
        *gc_metadata_of(&heap->space, *candidate) &= (uint8_t)~GC_PINNED;
    for (size_t i = 0; i < count; i++)
        gc_pin_object(heap, gc_address_of(candidates->items[i]));
    gc_free_worklist(candidates);
    return count;
}

void gc_pin_share_of_marked(struct gc_heap *heap)
{
    if (!heap->pins.share)
        return;
    struct gc_walk walk = gc_walk_objects(&heap->space, GC_MARKED);
    for (gc_word *object; (object = gc_next_object(&walk));)
        if (gc_is_in_pinned_share(heap, object))
            heap->stats.pinned_objects += gc_pin_object(heap, object);
}
