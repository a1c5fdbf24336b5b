#include "gc/heap/finalizer_table.h"

#include <stdlib.h>

enum {
    SMALLEST_CAPACITY = 32
};

/* Not through the ledger's limit, which is for the lists that a collection can do without. */
static bool resize(struct gc_finalizers *table, size_t capacity)
{
    struct gc_finalizer *entries =
        capacity <= UINT32_MAX ? realloc(table->entries, capacity * sizeof *entries) : NULL;
    if (!entries)
        return false;
    table->ledger->bytes += (capacity - table->capacity) * sizeof *entries;
    table->entries = entries;
    table->capacity = capacity;
    return true;
}

void gc_free_finalizers(struct gc_finalizers *table)
{
    gc_ledger_resize(table->ledger, table->entries, table->capacity * sizeof *table->entries, 0);
}

/* NULL for the old that wait. */
static gc_finalizer_number *list_of(struct gc_finalizers *table, const struct gc_finalizer *entry)
{
    switch ((enum gc_finalizer_state)entry->state) {
    case GC_VACANT:
        return &table->vacant;
    case GC_WAITING:
        return entry->is_old ? NULL : &table->young_waiting;
    case GC_QUEUED:
        return entry->is_old ? &table->old_queued[entry->queue]
                             : &table->young_queued[entry->queue];
    case GC_TAKEN:
        break;
    }
    return &table->taken;
}

void gc_file_finalizer(struct gc_finalizers *table, gc_finalizer_number number,
                       enum gc_finalizer_state state, bool is_old)
{
    struct gc_finalizer *entry = gc_finalizer_at(table, number);
    table->old_waiting_count -= entry->state == GC_WAITING && entry->is_old;
    entry->state = state;
    entry->is_old = is_old;
    gc_finalizer_number *list = list_of(table, entry);
    if (list) {
        entry->next = *list;
        *list = number;
    } else {
        table->old_waiting_count++;
    }
}

static gc_finalizer_number unlink_first(const struct gc_finalizers *table,
                                        gc_finalizer_number *list)
{
    const gc_finalizer_number first = *list;
    *list = gc_finalizer_at(table, first)->next;
    return first;
}

bool gc_enter_finalizer(struct gc_finalizers *table, size_t queue, gc_word object, gc_word token)
{
    if (!table->vacant && table->count == table->capacity &&
        !resize(table, table->capacity ? 2 * table->capacity : SMALLEST_CAPACITY))
        return false;
    const gc_finalizer_number number =
        table->vacant ? unlink_first(table, &table->vacant) : (gc_finalizer_number)++table->count;
    *gc_finalizer_at(table, number) =
        (struct gc_finalizer){.object = object, .token = token, .queue = (uint8_t)queue};
    gc_file_finalizer(table, number, GC_WAITING, false);
    table->has_news = true;
    return true;
}

bool gc_take_finalized(struct gc_finalizers *table, size_t queue, gc_word *object, gc_word *token)
{
    while (table->old_queued[queue] || table->young_queued[queue]) {
        const bool is_old = table->old_queued[queue] != 0;
        const gc_finalizer_number number =
            unlink_first(table, is_old ? &table->old_queued[queue] : &table->young_queued[queue]);
        const struct gc_finalizer entry = *gc_finalizer_at(table, number);
        gc_file_finalizer(table, number, is_old ? GC_TAKEN : GC_VACANT, is_old);
        if (!entry.is_cancelled) {
            *object = entry.object;
            *token = entry.token;
            return true;
        }
    }
    return false;
}

void gc_drop_cancelled_finalizers(struct gc_finalizers *table)
{
    for (size_t i = 0; i < table->count; i++)
        if (table->entries[i].is_cancelled)
            table->entries[i].state = GC_VACANT;
}

void gc_vacate_taken_finalizers(struct gc_finalizers *table)
{
    while (table->taken)
        gc_file_finalizer(table, unlink_first(table, &table->taken), GC_VACANT, false);
}

static void refile_all(struct gc_finalizers *table, bool are_old)
{
    const struct gc_finalizers before = *table;
    *table = (struct gc_finalizers){.entries = before.entries,
                                    .capacity = before.capacity,
                                    .ledger = before.ledger,
                                    .old_died = before.old_died};
    for (size_t i = 0; i < before.count; i++) {
        const struct gc_finalizer entry = before.entries[i];
        if (entry.state != GC_WAITING && entry.state != GC_QUEUED)
            continue;
        table->entries[table->count++] = (struct gc_finalizer){.object = entry.object,
                                                               .token = entry.token,
                                                               .queue = entry.queue,
                                                               .is_cancelled = entry.is_cancelled};
        gc_file_finalizer(table, (gc_finalizer_number)table->count, entry.state, are_old);
    }
    if (before.count < table->capacity / 4 && table->capacity > SMALLEST_CAPACITY)
        (void)resize(table, 2 * before.count + SMALLEST_CAPACITY);
}

void gc_make_finalizers_old(struct gc_finalizers *table)
{
    refile_all(table, true);
}

void gc_make_finalizers_young(struct gc_finalizers *table)
{
    const bool has_news = table->has_news;
    refile_all(table, false);
    table->has_news = has_news;
}
