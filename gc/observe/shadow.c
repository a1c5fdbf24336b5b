#include "gc/observe/shadow.h"

#include <stdlib.h>
#include <string.h>

#include "gc/trace/roots.h"

struct root_lister {
    struct gc_visitor visitor;
    struct gc_shadow *shadow;
};

static gc_word list_root(struct gc_visitor *visitor, gc_word reference)
{
    struct gc_shadow *shadow = ((struct root_lister *)visitor)->shadow;
    gc_shadow_push(shadow, &shadow->roots, reference);
    return reference;
}

bool gc_open_shadow(struct gc_shadow *shadow, struct gc_heap *heap)
{
    const size_t granules = gc_max(heap->space.frontier, 1) * GC_BLOCK_GRANULES;
    *shadow = (struct gc_shadow){.marks = calloc(granules, 1),
                                 .granules = granules,
                                 .base = heap->space.base,
                                 .roots = gc_make_worklist(&shadow->ledger)};
    shadow->lacks_memory = !shadow->marks;
    struct root_lister lister = {{list_root}, shadow};
    gc_visit_all_roots(heap, &lister.visitor);
    return !shadow->lacks_memory;
}

enum gc_status gc_close_shadow(struct gc_shadow *shadow)
{
    free(shadow->marks);
    gc_free_worklist(&shadow->roots);
    return shadow->lacks_memory ? GC_OUT_OF_MEMORY : GC_OK;
}

void gc_clear_shadow_marks(const struct gc_shadow *shadow)
{
    memset(shadow->marks, 0, shadow->granules);
}

void gc_stack_slots(struct gc_shadow *shadow, struct gc_worklist *stack, struct gc_slots slots,
                    bool edges)
{
    for (const gc_word *slot = slots.first; slot < slots.end; slot++)
        if (gc_is_reference(*slot) && (edges || gc_shadow_mark(shadow, *slot)))
            gc_shadow_push(shadow, stack, *slot);
}

void gc_stack_children(struct gc_shadow *shadow, struct gc_worklist *stack, gc_word *object,
                       bool edges)
{
    if (gc_is_header(object[0]) || object[0] <= object[1]) {
        gc_stack_slots(shadow, stack, gc_strong_slots(object), edges);
        return;
    }
    /* As in gc_scan_cell(), the higher child comes off the stack first. */
    gc_word swapped[] = {object[1], object[0]};
    gc_stack_slots(shadow, stack, (struct gc_slots){swapped, swapped + 2}, edges);
}
