/* gc/base/worklist.h: growing stacks of words, outside the heap.
 *
 * A push can fail, in the middle of a collection. Each user has a slower way that needs no memory.
 */
#ifndef MIDDEN_GC_BASE_WORKLIST_H
#define MIDDEN_GC_BASE_WORKLIST_H

#include "gc/base/assert.h"
#include "gc/base/inline.h"
#include "gc/gc.h"

/* Accounts for a heap's work lists and tables, whichever thread grows them. */
struct gc_ledger {
    _Atomic size_t bytes;
    size_t largest_request; /* 0 for no limit */
};

/* As realloc(); `new_bytes` of 0 frees. */
void *gc_ledger_resize(struct gc_ledger *ledger, void *memory, size_t old_bytes, size_t new_bytes);

struct gc_worklist {
    gc_word *items, *top, *end;
    struct gc_ledger *ledger;
};

static inline struct gc_worklist gc_make_worklist(struct gc_ledger *ledger)
{
    return (struct gc_worklist){.ledger = ledger};
}

bool gc_grow_worklist(struct gc_worklist *list);
void gc_free_worklist(struct gc_worklist *list);

/* Empties the list, and frees it if it has grown large. */
void gc_reset_worklist(struct gc_worklist *list);

static inline size_t gc_worklist_length(const struct gc_worklist *list)
{
    return (size_t)(list->top - list->items);
}

static inline bool gc_worklist_is_empty(const struct gc_worklist *list)
{
    return list->top == list->items;
}

__attribute__((warn_unused_result)) static inline bool gc_push(struct gc_worklist *list,
                                                               gc_word word)
{
    if (__builtin_expect(list->top == list->end, 0) && !gc_grow_worklist(list))
        return false;
    *list->top++ = word;
    return true;
}

/* The same for a loop that keeps the list's `top` in a local, and stores it back when it ends. */
GC_ALWAYS_INLINE bool gc_push_at(struct gc_worklist *list, gc_word **top, gc_word word)
{
    if (__builtin_expect(*top == list->end, 0)) {
        list->top = *top;
        if (!gc_grow_worklist(list))
            return false;
        *top = list->top;
    }
    *(*top)++ = word;
    return true;
}

/* False if some found no room. */
bool gc_move_items(struct gc_worklist *to, struct gc_worklist *from);

static inline gc_word gc_pop(struct gc_worklist *list)
{
    GC_ASSERT(!gc_worklist_is_empty(list), "only a list with an item is popped");
    return *--list->top;
}

/* Pushes both words or neither. */
static inline bool gc_push_both(struct gc_worklist *list, gc_word first, gc_word second)
{
    if (!gc_push(list, first))
        return false;
    if (gc_push(list, second))
        return true;
    gc_pop(list);
    return false;
}

#endif
