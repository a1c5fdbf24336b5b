#include "gc/trace/settle.h"

enum {
    HAS_VALUE = 1, /* on a deferred key: it is an ephemeron's */
    /* Each round goes over all the ephemerons that are left, so a chain would take quadratic time.
     * After so many rounds the rest are kept, and left to a complete trace. */
    MOST_ROUNDS = 8,
};

bool gc_defer_keys(struct gc_worklist *deferred, const gc_word *object, struct gc_slots slots)
{
    const size_t stride = gc_entry_words(object);
    const gc_word *key = slots.first;
    while (key < slots.end && gc_role_in_weak_object(object, key) != GC_KEY_SLOT)
        key++;
    for (; key < slots.end; key += stride) {
        const bool has_value = stride > 1;
        const bool matters =
            gc_is_reference(*key) || (has_value && gc_is_reference(key[GC_VALUE_SLOT]));
        if (matters && !gc_push(deferred, (gc_word)key | (has_value ? HAS_VALUE : 0)))
            return false;
    }
    return true;
}

static bool survives(const struct gc_settler *settler, gc_word word)
{
    return !gc_is_reference(word) || settler->survives(settler->context, word);
}

static void update(const struct gc_settler *settler, gc_word *slot, enum gc_slot_fate fate)
{
    if (!gc_is_reference(*slot))
        return;
    *slot = fate == GC_FOLLOWED ? gc_follow_forwarding(*slot) : gc_visit(settler->visitor, *slot);
    if (settler->note_slot)
        settler->note_slot(settler->context, slot, fate);
}

/* ---- Weak slots and ephemerons --------------------------------------------------------------- */

/* Takes each ephemeron whose key survives off the list, and keeps its value. */
static bool keep_values(const struct gc_settler *settler)
{
    struct gc_worklist *deferred = settler->deferred;
    bool found_more = true;
    for (size_t round = 0; found_more; round++) {
        found_more = false;
        size_t left = 0;
        for (size_t i = 0; i < gc_worklist_length(deferred); i++) {
            const gc_word item = deferred->items[i];
            gc_word *entry = (gc_word *)(item & ~(gc_word)HAS_VALUE);
            const bool key_survives = item & HAS_VALUE && survives(settler, entry[GC_KEY_SLOT]);
            if (!key_survives && !(item & HAS_VALUE && round == MOST_ROUNDS)) {
                deferred->items[left++] = item;
                continue;
            }
            found_more |= !survives(settler, entry[GC_VALUE_SLOT]);
            update(settler, &entry[GC_KEY_SLOT], key_survives ? GC_FOLLOWED : GC_HELD_FOR_ONCE);
            update(settler, &entry[GC_VALUE_SLOT], GC_HELD);
            if (!settler->drain(settler->context))
                return false;
        }
        while (gc_worklist_length(deferred) > left)
            gc_pop(deferred);
    }
    return true;
}

static void break_dead_references(const struct gc_settler *settler)
{
    while (!gc_worklist_is_empty(settler->deferred)) {
        const gc_word item = gc_pop(settler->deferred);
        gc_word *key = (gc_word *)(item & ~(gc_word)HAS_VALUE);
        if (item & HAS_VALUE)
            key[GC_KEY_SLOT] = key[GC_VALUE_SLOT] = GC_BROKEN;
        else if (survives(settler, *key))
            update(settler, key, GC_FOLLOWED);
        else
            *key = GC_BROKEN;
    }
}

/* ---- Finalizers ------------------------------------------------------------------------------ */

static void visit_young_finalizers(const struct gc_settler *settler, gc_finalizer_number list)
{
    for (gc_finalizer_number number = list; number;) {
        struct gc_finalizer *entry = gc_finalizer_at(&settler->heap->finalizers, number);
        entry->token = gc_visit(settler->visitor, entry->token);
        if (entry->state == GC_QUEUED)
            entry->object = gc_visit(settler->visitor, entry->object);
        number = entry->next;
    }
}

/* All are judged before any is revived, so one that is registered twice is queued twice. */
static void queue_the_dead(const struct gc_settler *settler)
{
    struct gc_finalizers *table = &settler->heap->finalizers;
    for (gc_finalizer_number number = table->young_waiting; number;) {
        struct gc_finalizer *entry = gc_finalizer_at(table, number);
        if (!survives(settler, entry->object))
            entry->state = GC_QUEUED;
        number = entry->next;
    }
    for (gc_finalizer_number number = table->young_waiting; number;) {
        struct gc_finalizer *entry = gc_finalizer_at(table, number);
        entry->object = entry->state == GC_QUEUED ? gc_visit(settler->visitor, entry->object)
                                                  : gc_follow_forwarding(entry->object);
        number = entry->next;
    }
}

static bool stays_young(const struct gc_settler *settler, gc_word word)
{
    return settler->stays_young && gc_is_reference(word) &&
           settler->stays_young(settler->context, word);
}

static void refile(const struct gc_settler *settler, gc_finalizer_number *list)
{
    struct gc_finalizers *table = &settler->heap->finalizers;
    gc_finalizer_number next = *list;
    for (*list = 0; next;) {
        const gc_finalizer_number number = next;
        const struct gc_finalizer entry = *gc_finalizer_at(table, number);
        const bool is_old =
            !stays_young(settler, entry.object) && !stays_young(settler, entry.token);
        next = entry.next;
        gc_file_finalizer(table, number, entry.state, is_old);
        if (is_old && entry.state == GC_WAITING && settler->note_finalizer)
            settler->note_finalizer(settler->context, number);
    }
}

bool gc_settle(const struct gc_settler *settler)
{
    struct gc_finalizers *table = &settler->heap->finalizers;
    gc_enter_phase(settler->heap, GC_PHASE_WEAK);
    gc_vacate_taken_finalizers(table);
    visit_young_finalizers(settler, table->young_waiting);
    for (size_t queue = 0; queue < GC_FINALIZER_QUEUES; queue++)
        visit_young_finalizers(settler, table->young_queued[queue]);
    if (!settler->drain(settler->context) || !keep_values(settler))
        return false;

    if (table->young_waiting) {
        queue_the_dead(settler);
        if (!settler->drain(settler->context) || !keep_values(settler))
            return false;
    }
    break_dead_references(settler);
    for (size_t queue = 0; queue < GC_FINALIZER_QUEUES; queue++)
        refile(settler, &table->young_queued[queue]);
    refile(settler, &table->young_waiting);
    return true;
}
