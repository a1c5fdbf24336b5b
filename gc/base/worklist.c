#include "gc/base/worklist.h"

#include <stdlib.h>

enum {
    FIRST_CAPACITY = 128,
    RETAINED_CAPACITY = 64 * 1024
};

void *gc_ledger_resize(struct gc_ledger *ledger, void *memory, size_t old_bytes, size_t new_bytes)
{
    GC_ASSERT(old_bytes <= ledger->bytes, "memory goes back to the ledger that it came from");
    if (new_bytes == 0) {
        free(memory);
        ledger->bytes -= old_bytes;
        return NULL;
    }
    if (ledger->largest_request && new_bytes > ledger->largest_request)
        return NULL;
    void *resized = realloc(memory, new_bytes);
    if (resized)
        ledger->bytes += new_bytes - old_bytes;
    return resized;
}

static size_t capacity_of(const struct gc_worklist *list)
{
    return (size_t)(list->end - list->items);
}

bool gc_grow_worklist(struct gc_worklist *list)
{
    const size_t length = gc_worklist_length(list);
    const size_t old_capacity = capacity_of(list);
    const size_t capacity = old_capacity ? 2 * old_capacity : FIRST_CAPACITY;
    gc_word *items = gc_ledger_resize(list->ledger, list->items, old_capacity * sizeof(gc_word),
                                      capacity * sizeof(gc_word));
    if (!items)
        return false;
    *list = (struct gc_worklist){items, items + length, items + capacity, list->ledger};
    return true;
}

void gc_free_worklist(struct gc_worklist *list)
{
    gc_ledger_resize(list->ledger, list->items, capacity_of(list) * sizeof(gc_word), 0);
    *list = gc_make_worklist(list->ledger);
}

void gc_reset_worklist(struct gc_worklist *list)
{
    list->top = list->items;
    if (capacity_of(list) > RETAINED_CAPACITY)
        gc_free_worklist(list);
}

bool gc_move_items(struct gc_worklist *to, struct gc_worklist *from)
{
    while (!gc_worklist_is_empty(from))
        if (!gc_push(to, gc_pop(from)))
            return false;
    return true;
}
