#include "gc/trace/scavenge.h"

#include "gc/heap/cards.h"
#include "gc/heap/generations.h"
#include "gc/trace/copier.h"
#include "gc/trace/workers.h"

enum {
    STEPS_BETWEEN_DECISIONS = 1024,
    LEAST_ITEMS_TO_SHARE = 4, /* one long list has no work for a second thread */
};

struct minor {
    struct gc_scavenger scavenger;
    struct gc_copier copier;
    struct gc_scavenge_plan plan;
    struct gc_scavenge_result result;
};

static void condemn_young_blocks(struct gc_space *space)
{
    for (size_t block = gc_next_block_with(space, 0, GC_YOUNG); block != GC_NO_BLOCK;
         block = gc_next_block_with(space, block + 1, GC_YOUNG))
        space->generations[block] = GC_CONDEMNED;
}

/* All cards are cleaned before any copy is scanned, which may dirty one again. Promotion goes on in
 * one old block, so its cards are scanned at once, before threads can be filling it. */
static void take_card(uintptr_t card, void *context)
{
    struct minor *minor = context;
    struct gc_copier *copier = &minor->copier;
    gc_clean_card(&minor->scavenger.heap->space, card);
    minor->result.scanned_cards++;
    if (!gc_push(&copier->stack, card))
        minor->scavenger.incomplete = true;
    else if (card / GC_BLOCK_BYTES == minor->plan.promotion_window.start / GC_BLOCK_BYTES)
        gc_copy_some(copier, 1);
}

/* What is still to be copied is not known: we go by the latest collection, or by how much this one
 * has taken already. */
static size_t shareable_bytes(const struct minor *minor)
{
    if (gc_worklist_length(&minor->copier.stack) < LEAST_ITEMS_TO_SHARE)
        return 0;
    const size_t *taken = minor->scavenger.taken_bytes;
    const size_t so_far = taken[GC_TO_SURVIVOR_SPACE] + taken[GC_TO_OLD_GENERATION];
    return gc_max(so_far, gc_excess(minor->plan.expected_bytes, so_far)) +
           minor->result.scanned_cards * GC_CARD_BYTES;
}

static void copy_survivors(struct minor *minor)
{
    struct gc_copier *copier = &minor->copier;
    while (!gc_worklist_is_empty(&copier->stack)) {
        const size_t count = gc_worker_count(minor->scavenger.heap, shareable_bytes(minor));
        if (count > 1 && gc_copy_in_parallel(copier, count))
            minor->result.was_parallel = true;
        gc_copy_some(copier, STEPS_BETWEEN_DECISIONS);
    }
}

/* The way that needs no memory: every old object and every survivor is scanned again. */
static void find_dropped_work(struct minor *minor)
{
    const struct gc_space *space = &minor->scavenger.heap->space;
    struct gc_walk walk = gc_walk_objects(space, GC_START);
    for (gc_word *object; (object = gc_next_object(&walk));) {
        const uint8_t generation = *gc_generation_of(space, (uintptr_t)object);
        if (generation & GC_CONDEMNED && !(*gc_metadata_of(space, (uintptr_t)object) & GC_MARKED))
            continue;
        const struct gc_slots slots = gc_object_slots(object);
        for (gc_word *slot = slots.first; slot < slots.end; slot++) {
            *slot = gc_visit(&minor->copier.visitor, *slot);
            if (generation == GC_OLD && gc_is_reference(*slot) && *gc_generation_of(space, *slot))
                *gc_card_of(space, (uintptr_t)slot) = GC_CARD_DIRTY;
        }
        if (!gc_worklist_is_empty(&minor->copier.stack))
            gc_copy_some(&minor->copier, SIZE_MAX);
    }
}

/* Makes a block old with the objects that stayed in it, and returns their size. What they refer to
 * may be young, which the next scan of their cards will tell. */
static size_t tenure_block(struct gc_space *space, size_t block)
{
    const struct gc_range range = {gc_block_start(space, block), gc_block_start(space, block + 1)};
    gc_metadata_clear_bits(gc_block_metadata(space, block), GC_BLOCK_GRANULES, GC_AGE_MASK);
    gc_set_watched(space, range, true);
    space->generations[block] = GC_OLD;
    size_t total = 0;
    for (uintptr_t card = range.start; card < range.end; card += GC_CARD_BYTES) {
        for (uint32_t starts = gc_card_mask(space, card, GC_START); starts; starts &= starts - 1) {
            const uintptr_t object = card + (size_t)__builtin_ctz(starts) * GC_GRANULE_SIZE;
            const size_t bytes = gc_object_bytes((const gc_word *)object);
            for (uintptr_t at = card; at < object + bytes; at += GC_CARD_BYTES)
                *gc_card_of(space, at) = GC_CARD_DIRTY;
            total += bytes;
        }
    }
    return total;
}

static void keep_block(struct minor *minor, size_t block)
{
    struct gc_space *space = &minor->scavenger.heap->space;
    gc_metadata_filter(gc_block_metadata(space, block), GC_BLOCK_GRANULES, GC_MARKED,
                       GC_START | GC_PINNED | GC_HASHED | GC_AGE_MASK);
    if (space->generations[block] & GC_HAS_ELDER) {
        const size_t bytes = tenure_block(space, block);
        minor->result.retained_bytes -= bytes;
        minor->result.promoted_bytes += bytes;
    } else {
        space->generations[block] = GC_YOUNG | GC_RETAINED;
        minor->result.retained_blocks++;
    }
}

/* Emptied blocks are freed unread, a run at a time. */
static void settle_condemned_blocks(struct minor *minor)
{
    struct gc_space *space = &minor->scavenger.heap->space;
    for (size_t first = 0;
         (first = gc_next_block_with(space, first, GC_CONDEMNED)) != GC_NO_BLOCK;) {
        size_t end = first;
        while (end < space->frontier && space->generations[end] == GC_CONDEMNED)
            space->generations[end++] = GC_OLD;
        if (end > first)
            gc_release_blocks(space, first, end);
        else
            keep_block(minor, first);
    }
}

struct gc_scavenge_result gc_scavenge(struct gc_heap *heap, struct gc_scavenge_plan plan)
{
    struct minor minor = {
        .scavenger = {.heap = heap,
                      .lock = PTHREAD_MUTEX_INITIALIZER,
                      .windows[GC_TO_OLD_GENERATION] = plan.promotion_window,
                      .survivor_blocks_left = plan.survivor_blocks},
        .plan = plan,
    };
    struct gc_scavenger *scavenger = &minor.scavenger;
    gc_open_copier(&minor.copier, scavenger, false);
    condemn_young_blocks(&heap->space);
    gc_visit_all_roots(heap, &minor.copier.visitor);
    gc_enter_phase(heap, GC_PHASE_CARDS);
    gc_each_dirty_card(&heap->space, take_card, &minor);
    gc_enter_phase(heap, GC_PHASE_COPY);
    copy_survivors(&minor);
    while (scavenger->incomplete) {
        scavenger->incomplete = false;
        find_dropped_work(&minor);
    }
    gc_close_copier(&minor.copier);

    struct gc_scavenge_result *result = &minor.result;
    const struct gc_range rest = scavenger->windows[GC_TO_OLD_GENERATION];
    result->promotion_window = gc_range_bytes(rest) ? rest : (struct gc_range){0, 0};
    result->survivor_bytes = scavenger->taken_bytes[GC_TO_SURVIVOR_SPACE];
    result->promoted_bytes = scavenger->taken_bytes[GC_TO_OLD_GENERATION];
    result->retained_bytes = scavenger->stayed_bytes;
    result->promotion_failed = scavenger->promotion_failed;
    gc_enter_phase(heap, GC_PHASE_FREE);
    settle_condemned_blocks(&minor);
    gc_unwatch_dirty_cards(&heap->space);
    return *result;
}
