/* gc/trace/counts_verify.c: the checks of the invariants in counts.h and weak_index.h. */
#include <stdlib.h>

#include "gc/trace/counts.h"

/* The counts that the verifier expects, in a table that is laid out like the metadata. */
static uint8_t *expected_count(const struct gc_space *space, uint8_t *table, gc_word reference)
{
    return &table[(reference - space->base) / GC_GRANULE_SIZE];
}

static void tally_watched_slots(const struct gc_space *space, struct gc_verifier *verifier,
                                uint8_t *table, gc_word *object)
{
    const struct gc_slots slots = gc_object_slots(object);
    for (const gc_word *slot = slots.first; slot < slots.end; slot++) {
        if (!(*gc_metadata_of(space, (uintptr_t)slot) & GC_WATCHED) ||
            !gc_refers_to_object(space, *slot))
            continue;
        if (!(*gc_metadata_of(space, *slot) & GC_COUNT_MASK))
            gc_report(verifier, "counted", object, slot,
                      "a watched slot refers to a young object: a store skipped the barrier");
        else if (gc_is_counted_slot(object, slot))
            gc_count_up(expected_count(space, table, *slot));
        else if (!(*gc_metadata_of(space, *slot) & GC_INDEXED))
            gc_report(verifier, "indexed", object, slot, "a weak slot would outlive its object");
    }
}

static void tally_finalizers(const struct gc_heap *heap, struct gc_verifier *verifier,
                             uint8_t *table)
{
    const struct gc_space *space = &heap->space;
    for (size_t i = 0; i < heap->finalizers.count; i++) {
        const struct gc_finalizer *entry = &heap->finalizers.entries[i];
        if (!entry->is_old || !gc_refers_to_object(space, entry->object))
            continue;
        if (gc_refers_to_object(space, entry->token))
            gc_count_up(expected_count(space, table, entry->token));
        if (entry->state != GC_WAITING)
            gc_count_up(expected_count(space, table, entry->object));
        else if (!(*gc_metadata_of(space, entry->object) & GC_INDEXED))
            gc_report(verifier, "indexed", gc_address_of(entry->object), NULL,
                      "a finalizer would miss its object's death");
    }
}

void gc_verify_counts(const struct gc_counts *counts, struct gc_verifier *verifier)
{
    const struct gc_space *space = &counts->heap->space;
    uint8_t *table = counts->incomplete ? NULL : calloc(space->frontier + 1, GC_BLOCK_GRANULES);
    if (!table)
        return;
    for (const gc_word *entry = counts->decrements.items; entry < counts->decrements.top; entry++) {
        if (gc_refers_to_object(space, *entry))
            gc_count_up(expected_count(space, table, *entry));
        else
            gc_report(verifier, "exact", NULL, NULL, "a logged decrement is for no object");
    }
    tally_finalizers(counts->heap, verifier, table);
    struct gc_walk walk = gc_walk_objects(space, GC_START);
    for (gc_word *object; (object = gc_next_object(&walk));)
        if (gc_is_well_formed(space, object))
            tally_watched_slots(space, verifier, table, object);

    walk = gc_walk_objects(space, GC_START);
    for (const gc_word *object; (object = gc_next_object(&walk));) {
        const uint8_t count = *gc_metadata_of(space, (uintptr_t)object) & GC_COUNT_MASK;
        if (count != GC_COUNT_MASK && count != *expected_count(space, table, (gc_word)object))
            gc_report(verifier, "exact", object, NULL, "the count differs from the references");
    }
    free(table);
}
