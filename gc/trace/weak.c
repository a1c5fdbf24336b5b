/* Going over the unresolved ephemerons until nothing changes would take quadratic time on a chain.
 * Instead each waits under its key, in a list that is linked through `waiting.links`, and is looked
 * at once more when that key is marked. */
#include "gc/trace/weak.h"

enum {
    KEY = 1,
    VALUE = 2
};

void gc_defer_weak_object(struct gc_tracer *tracer, gc_word *object)
{
    if (!gc_push(&tracer->weak_objects, (gc_word)object) ||
        (gc_object_layout(object) == GC_LAYOUT_EPHEMERON &&
         !gc_push(&tracer->ephemerons, (gc_word)object)))
        tracer->overflowed = true;
}

bool gc_holds_strongly(const struct gc_heap *heap, const gc_word *object)
{
    const enum gc_layout layout = gc_object_layout(object);
    return layout == GC_LAYOUT_EPHEMERON ? gc_is_reached(heap, object[KEY])
                                         : layout != GC_LAYOUT_WEAK;
}

/* A link is an ephemeron and the next link, and is known by the index just after it. */
static void wait_for_key(struct gc_tracer *tracer, const gc_word *ephemeron)
{
    struct gc_waiting_room *waiting = &tracer->waiting;
    const gc_word *key = gc_address_of(gc_follow_forwarding(ephemeron[KEY]));
    uint64_t *first = gc_map_enter(&waiting->first_by_key, key);
    if (first && gc_push_both(&waiting->links, (gc_word)ephemeron, *first))
        *first = gc_worklist_length(&waiting->links);
    else
        tracer->overflowed = true;
}

void gc_wake_ephemerons(struct gc_tracer *tracer, gc_word key)
{
    struct gc_waiting_room *waiting = &tracer->waiting;
    if (waiting->first_by_key.count == 0)
        return;
    uint64_t *first = gc_map_find(&waiting->first_by_key, gc_address_of(gc_follow_forwarding(key)));
    for (; first && *first; *first = waiting->links.items[*first - 1])
        if (!gc_push(&tracer->ephemerons, waiting->links.items[*first - 2]))
            tracer->overflowed = true;
}

void gc_examine_ephemerons(struct gc_tracer *tracer)
{
    while (!gc_worklist_is_empty(&tracer->ephemerons)) {
        gc_word *ephemeron = (gc_word *)gc_pop(&tracer->ephemerons);
        if (gc_is_reached(tracer->heap, ephemeron[KEY])) {
            ephemeron[KEY] = gc_visit(&tracer->visitor, ephemeron[KEY]);
            ephemeron[VALUE] = gc_visit(&tracer->visitor, ephemeron[VALUE]);
        } else {
            wait_for_key(tracer, ephemeron);
        }
    }
}

static void settle(const struct gc_heap *heap, gc_word *object)
{
    const enum gc_layout layout = gc_object_layout(object);
    if (layout == GC_LAYOUT_EPHEMERON && !gc_is_reached(heap, object[KEY]))
        object[KEY] = object[VALUE] = GC_BROKEN;
    if (layout != GC_LAYOUT_WEAK)
        return;
    const struct gc_slots slots = gc_object_slots(object);
    for (gc_word *slot = slots.first; slot < slots.end; slot++)
        if (gc_is_reference(*slot) && !(*gc_metadata_of(&heap->space, *slot) & GC_MARKED))
            *slot = gc_is_reached(heap, *slot) ? gc_follow_forwarding(*slot) : GC_BROKEN;
}

void gc_break_weak_references(struct gc_tracer *tracer)
{
    if (tracer->overflowed) {
        struct gc_walk walk = gc_walk_objects(&tracer->heap->space, GC_MARKED);
        for (gc_word *object; (object = gc_next_object(&walk));)
            settle(tracer->heap, object);
        return;
    }
    while (!gc_worklist_is_empty(&tracer->weak_objects))
        settle(tracer->heap, (gc_word *)gc_pop(&tracer->weak_objects));
}
