/* gc/trace/settle.h: weak references and finalizers in a collection that is not a complete trace.
 *
 * While such a collection follows the strong references, it *defers* each weak slot and ephemeron
 * that it meets: in a survivor, or in an old object that was stored into. gc_settle() then decides
 * those, and the young finalizers. It looks at nothing else, so its cost does not grow with the old
 * ones.
 */
#ifndef MIDDEN_GC_TRACE_SETTLE_H
#define MIDDEN_GC_TRACE_SETTLE_H

#include "gc/heap/heap.h"
#include "gc/trace/roots.h"

/* For some slots of a weak object: lists the entries whose keys are among them. False if the list
 * could not take them all. */
bool gc_defer_keys(struct gc_worklist *deferred, const gc_word *object, struct gc_slots slots);

/* The same, with the entry too whose value is the first of them. */
static inline bool gc_defer_entries(struct gc_worklist *deferred, const gc_word *object,
                                    struct gc_slots slots)
{
    if (slots.first < slots.end && gc_role_in_weak_object(object, slots.first) == GC_VALUE_SLOT)
        slots.first--;
    return gc_defer_keys(deferred, object, slots);
}

enum gc_slot_fate {
    GC_HELD,          /* a value, which went through the visitor */
    GC_FOLLOWED,      /* a key whose object survives, and did not */
    GC_HELD_FOR_ONCE, /* a key that did, since settling it would take too long */
};

/* What settling needs of a collection. The functions get `context`; the last three may be NULL. */
struct gc_settler {
    struct gc_heap *heap;
    struct gc_worklist *deferred;
    struct gc_visitor *visitor; /* makes an object survive */
    void *context;

    /* Whether the object is safe already. It may have been copied. */
    bool (*survives)(void *context, gc_word reference);
    /* Follows the references of what the visitor was given, and may defer more. It returns false if
     * it lost some work, so that only a complete trace can tell what is dead. */
    bool (*drain)(void *context);

    bool (*stays_young)(void *context, gc_word reference); /* of a survivor */
    /* For each deferred slot that still holds a reference, once that is up to date. */
    void (*note_slot)(void *context, gc_word *slot, enum gc_slot_fate fate);
    /* For each finalizer that becomes old, and still waits. */
    void (*note_finalizer)(void *context, gc_finalizer_number number);
};

/* Call it when the strong references are drained, and before anything is freed. It visits the token
 * of each young finalizer once, and its object too if that is queued. It empties the list. False if
 * `drain` was: nothing has then been broken, and a complete trace must follow. */
bool gc_settle(const struct gc_settler *settler);

#endif
