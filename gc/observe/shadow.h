/* gc/observe/shadow.h: the parts of a trace that no collector notices: it has marks of its own. */
#ifndef MIDDEN_GC_OBSERVE_SHADOW_H
#define MIDDEN_GC_OBSERVE_SHADOW_H

#include "gc/heap/heap.h"

struct gc_shadow {
    uint8_t *marks; /* a byte for each granule, like the real ones */
    size_t granules;
    uintptr_t base;
    struct gc_ledger ledger;  /* not the heap's, whose limit and sum are a collector's business */
    struct gc_worklist roots; /* references, with repeats */
    bool lacks_memory;        /* something was dropped, so the result is worthless */
};

/* From within gc_with_stack_captured(). The shadow must be closed even if this fails. */
bool gc_open_shadow(struct gc_shadow *shadow, struct gc_heap *heap);
enum gc_status gc_close_shadow(struct gc_shadow *shadow);

void gc_clear_shadow_marks(const struct gc_shadow *shadow);

/* False if the object was marked already. */
static inline bool gc_shadow_mark(const struct gc_shadow *shadow, gc_word reference)
{
    uint8_t *mark = &shadow->marks[(reference - shadow->base) >> GC_GRANULE_SHIFT];
    if (*mark)
        return false;
    *mark = 1;
    return true;
}

static inline void gc_shadow_push(struct gc_shadow *shadow, struct gc_worklist *list, gc_word word)
{
    if (!gc_push(list, word))
        shadow->lacks_memory = true;
}

/* Stack the children in the marking loop's order: all if `edges`, else the newly marked. */
void gc_stack_slots(struct gc_shadow *shadow, struct gc_worklist *stack, struct gc_slots slots,
                    bool edges);
void gc_stack_children(struct gc_shadow *shadow, struct gc_worklist *stack, gc_word *object,
                       bool edges);

static inline void gc_stack_roots(struct gc_shadow *shadow, struct gc_worklist *stack, bool edges)
{
    gc_stack_slots(shadow, stack, (struct gc_slots){shadow->roots.items, shadow->roots.top}, edges);
}

#endif
