/* gc/observe/levels.c: the dead objects by level.
 *
 * Level 0 is the dead objects that no dead object refers to. Take them away, and the same holds
 * for level 1, and so on (Kahn, 1962); what is left at the end hangs on a cycle. The slots of dead
 * objects can be followed because the object map is closed; see heap/object_map.h.
 */
#include <stdlib.h>

#include "gc/observe/search.h"

struct peeling {
    struct gc_search *search;
    uint32_t *referrers;       /* for each granule: the references from the dead that are left */
    struct gc_worklist next;   /* the objects of the level after the one in hand */
    struct gc_worklist levels; /* for each, its objects and bytes */
    struct gc_amount left;
};

/* NULL unless the word refers to a dead object. */
static uint32_t *referrers_of(const struct peeling *peeling, gc_word word)
{
    if (!gc_is_reference(word) || gc_was_found(peeling->search, word))
        return NULL;
    return &peeling->referrers[gc_granule_index(peeling->search, word)];
}

static void count_referrers(struct peeling *peeling)
{
    struct gc_walk walk = gc_walk_objects(&peeling->search->heap->space, GC_START);
    for (gc_word *object; (object = gc_next_object(&walk));) {
        if (gc_was_found(peeling->search, (uintptr_t)object))
            continue;
        gc_add_to_amount(&peeling->left, object);
        const struct gc_slots slots = gc_object_slots(object);
        for (const gc_word *slot = slots.first; slot < slots.end; slot++) {
            uint32_t *referrers = referrers_of(peeling, *slot);
            if (referrers && ++*referrers == 0)
                peeling->search->shadow.lacks_memory = true;
        }
    }
}

static void find_level_zero(struct peeling *peeling)
{
    struct gc_walk walk = gc_walk_objects(&peeling->search->heap->space, GC_START);
    for (const gc_word *object; (object = gc_next_object(&walk));) {
        const uint32_t *referrers = referrers_of(peeling, gc_reference_to(object));
        if (referrers && *referrers == 0)
            gc_shadow_push(&peeling->search->shadow, &peeling->next, (gc_word)object);
    }
}

static void peel_level(struct peeling *peeling, struct gc_worklist *level)
{
    struct gc_shadow *shadow = &peeling->search->shadow;
    struct gc_amount amount = {0, 0};
    while (!gc_worklist_is_empty(level)) {
        gc_word *object = gc_address_of(gc_pop(level));
        gc_add_to_amount(&amount, object);
        const struct gc_slots slots = gc_object_slots(object);
        for (const gc_word *slot = slots.first; slot < slots.end; slot++) {
            uint32_t *referrers = referrers_of(peeling, *slot);
            if (referrers && --*referrers == 0)
                gc_shadow_push(shadow, &peeling->next, *slot);
        }
    }
    gc_shadow_push(shadow, &peeling->levels, amount.objects);
    gc_shadow_push(shadow, &peeling->levels, amount.bytes);
    peeling->left.objects -= amount.objects;
    peeling->left.bytes -= amount.bytes;
}

static void peel_all_levels(struct peeling *peeling)
{
    struct gc_worklist spare = gc_make_worklist(peeling->next.ledger);
    while (!gc_worklist_is_empty(&peeling->next) && !peeling->search->shadow.lacks_memory) {
        struct gc_worklist level = peeling->next;
        peeling->next = spare;
        peel_level(peeling, &level);
        spare = level;
    }
    gc_free_worklist(&spare);
    gc_free_worklist(&peeling->next);
}

static void measure_levels(struct gc_search *search, void *context)
{
    gc_find_live_objects(search);
    const struct gc_worklist empty = gc_make_worklist(&search->shadow.ledger);
    struct peeling peeling = {
        .search = search,
        .referrers = gc_allocate_for_search(search, search->shadow.granules, sizeof(uint32_t)),
        .next = empty,
        .levels = empty,
    };
    if (!peeling.referrers)
        return;
    count_referrers(&peeling);
    find_level_zero(&peeling);
    peel_all_levels(&peeling);
    free(peeling.referrers);

    const size_t count = gc_worklist_length(&peeling.levels) / 2;
    struct gc_amount *levels = gc_allocate_for_search(search, count, sizeof *levels);
    if (levels) {
        const gc_word *sums = peeling.levels.items;
        for (size_t i = 0; i < count; i++)
            levels[i] = (struct gc_amount){sums[2 * i], sums[2 * i + 1]};
        *(struct gc_garbage_levels *)context =
            (struct gc_garbage_levels){levels, count, peeling.left, search->found};
    }
    gc_free_worklist(&peeling.levels);
}

enum gc_status gc_measure_garbage_levels(struct gc_mutator *mutator,
                                         struct gc_garbage_levels *garbage)
{
    *garbage = (struct gc_garbage_levels){0};
    return gc_inquire(mutator, measure_levels, garbage);
}
