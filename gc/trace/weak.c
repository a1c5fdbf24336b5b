/* Going over the unresolved ephemerons until nothing changes would take quadratic time on a chain.
 * Instead each waits under its key, in a list that is linked through `waiting.links`, and is looked
 * at once more when that key is marked. */
#include "gc/trace/weak.h"

enum {
    WHOLE_OBJECT = 1 /* on an item of `ephemerons`, which is else the address of one entry */
};

void gc_defer_weak_object(struct gc_tracer *tracer, gc_word *object)
{
    if (!gc_push(&tracer->weak_objects, (gc_word)object) ||
        (gc_object_layout(object) == GC_LAYOUT_EPHEMERON &&
         !gc_push(&tracer->ephemerons, (gc_word)object | WHOLE_OBJECT)))
        tracer->overflowed = true;
}

bool gc_holds_strongly(const struct gc_heap *heap, const gc_word *object, const gc_word *slot)
{
    if (gc_object_layout(object) != GC_LAYOUT_EPHEMERON)
        return gc_object_layout(object) != GC_LAYOUT_WEAK;
    return gc_is_reached(heap, *(slot - gc_role_in_weak_object(object, slot)));
}

/* A link is an entry and the next link, and is known by the index just after it. */
static void wait_for_key(struct gc_tracer *tracer, const gc_word *entry)
{
    struct gc_waiting_room *waiting = &tracer->waiting;
    const gc_word *key = gc_address_of(gc_follow_forwarding(entry[GC_KEY_SLOT]));
    uint64_t *first = gc_map_enter(&waiting->first_by_key, key);
    if (first && gc_push_both(&waiting->links, (gc_word)entry, *first))
        *first = gc_worklist_length(&waiting->links);
    else
        tracer->overflowed = true;
}

void gc_wake_ephemerons(struct gc_tracer *tracer, gc_word key)
{
    struct gc_waiting_room *waiting = &tracer->waiting;
    if (!gc_ephemerons_wait(tracer))
        return;
    uint64_t *first = gc_map_find(&waiting->first_by_key, gc_address_of(gc_follow_forwarding(key)));
    for (; first && *first; *first = waiting->links.items[*first - 1])
        if (!gc_push(&tracer->ephemerons, waiting->links.items[*first - 2]))
            tracer->overflowed = true;
}

/* A value that is no reference needs nothing from its key. */
static void examine_entry(struct gc_tracer *tracer, gc_word *entry)
{
    if (!gc_is_reference(entry[GC_VALUE_SLOT]))
        return;
    if (gc_is_reached(tracer->heap, entry[GC_KEY_SLOT]))
        entry[GC_VALUE_SLOT] = gc_visit(&tracer->visitor, entry[GC_VALUE_SLOT]);
    else
        wait_for_key(tracer, entry);
}

void gc_examine_ephemerons(struct gc_tracer *tracer)
{
    while (!gc_worklist_is_empty(&tracer->ephemerons)) {
        const gc_word item = gc_pop(&tracer->ephemerons);
        if (!(item & WHOLE_OBJECT)) {
            examine_entry(tracer, (gc_word *)item);
            continue;
        }
        const struct gc_slots slots = gc_object_slots((gc_word *)(item - WHOLE_OBJECT));
        for (gc_word *entry = slots.first; entry < slots.end; entry += GC_EPHEMERON_ENTRY_WORDS)
            examine_entry(tracer, entry);
    }
}

/* Returns the share of the object's bytes that its broken entries have among those in use. */
static size_t settle(const struct gc_heap *heap, gc_word *object)
{
    const struct gc_slots slots = gc_object_slots(object);
    const size_t stride = gc_entry_words(object);
    size_t whole = 0, broken = 0;
    for (gc_word *key = slots.first; key < slots.end; key += stride) {
        if (gc_is_reference(*key) && !(*gc_metadata_of(&heap->space, *key) & GC_MARKED)) {
            *key = gc_is_reached(heap, *key) ? gc_follow_forwarding(*key) : GC_BROKEN;
            if (*key == GC_BROKEN && stride > 1)
                key[GC_VALUE_SLOT] = GC_BROKEN;
        }
        whole += gc_is_reference(*key);
        broken += *key == GC_BROKEN;
    }
    return broken ? gc_object_bytes(object) / (whole + broken) * broken : 0;
}

size_t gc_break_weak_references(struct gc_tracer *tracer)
{
    size_t broken_bytes = 0;
    if (tracer->overflowed) {
        struct gc_walk walk = gc_walk_objects(&tracer->heap->space, GC_MARKED);
        for (gc_word *object; (object = gc_next_object(&walk));)
            broken_bytes += gc_is_weak_object(object) ? settle(tracer->heap, object) : 0;
        return broken_bytes;
    }
    while (!gc_worklist_is_empty(&tracer->weak_objects))
        broken_bytes += settle(tracer->heap, (gc_word *)gc_pop(&tracer->weak_objects));
    return broken_bytes;
}
