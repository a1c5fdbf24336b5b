#include "gc/observe/search.h"

#include <stdlib.h>

#include "gc/trace/stack.h"

static void reach(struct gc_search *search, gc_word word, size_t parent)
{
    if (!gc_is_reference(word) || !gc_shadow_mark(&search->shadow, word))
        return;
    gc_add_to_amount(&search->found, gc_address_of(word));
    if (!gc_push_both(&search->finds, word, parent))
        search->shadow.lacks_memory = true;
}

static gc_word reach_root(struct gc_visitor *visitor, gc_word reference)
{
    reach((struct gc_search *)visitor, reference, GC_NO_PARENT);
    return reference;
}

static void scan_ephemeron(struct gc_search *search, const gc_word *entry, size_t index)
{
    if (!gc_is_reference(entry[GC_KEY_SLOT]) || gc_was_found(search, entry[GC_KEY_SLOT])) {
        reach(search, entry[GC_VALUE_SLOT], index);
        return;
    }
    uint64_t *first = gc_map_enter(&search->waiting, gc_address_of(entry[GC_KEY_SLOT]));
    if (first && gc_push_both(&search->links, entry[GC_VALUE_SLOT], *first))
        *first = gc_worklist_length(&search->links);
    else
        search->shadow.lacks_memory = true;
}

static void reach_waiting_values(struct gc_search *search, const gc_word *key, size_t index)
{
    const uint64_t *first = search->waiting.count ? gc_map_find(&search->waiting, key) : NULL;
    for (size_t link = first ? *first : 0; link; link = search->links.items[link - 1])
        reach(search, search->links.items[link - 2], index);
}

void gc_finish_search(struct gc_search *search)
{
    while (search->scanned < gc_find_count(search) && !search->shadow.lacks_memory) {
        const size_t index = search->scanned++;
        gc_word *object = gc_address_of(gc_find_at(search, index).reference);
        const struct gc_slots slots = gc_strong_slots(object);
        for (const gc_word *slot = slots.first; slot < slots.end; slot++)
            reach(search, *slot, index);
        if (gc_object_layout(object) == GC_LAYOUT_EPHEMERON)
            for (const gc_word *entry = object + 1; entry < gc_object_slots(object).end;
                 entry += GC_EPHEMERON_ENTRY_WORDS)
                scan_ephemeron(search, entry, index);
        reach_waiting_values(search, object, index);
    }
}

void gc_find_live_objects(struct gc_search *search)
{
    gc_visit_all_roots(search->heap, &search->visitor);
    gc_finish_search(search);
}

static void forget_finds(struct gc_search *search)
{
    gc_free_worklist(&search->finds);
    gc_free_worklist(&search->links);
    gc_free_map(&search->waiting);
    search->waiting = (struct gc_address_map){.ledger = &search->shadow.ledger};
    search->scanned = 0;
    search->found = (struct gc_amount){0, 0};
}

void gc_restart_search(struct gc_search *search)
{
    forget_finds(search);
    gc_clear_shadow_marks(&search->shadow);
}

void *gc_allocate_for_search(struct gc_search *search, size_t count, size_t bytes)
{
    void *memory = search->shadow.lacks_memory ? NULL : calloc(gc_max(count, 1), bytes);
    search->shadow.lacks_memory = !memory;
    return memory;
}

struct request {
    gc_inquiry *inquiry;
    void *context;
};

static uintptr_t run_inquiry(struct gc_heap *heap, uintptr_t argument)
{
    const struct request *request = (const struct request *)argument;
    struct gc_search search = {.visitor = {reach_root}, .heap = heap};
    if (gc_open_shadow(&search.shadow, heap)) {
        struct gc_ledger *ledger = &search.shadow.ledger;
        ledger->largest_request = heap->ledger.largest_request;
        search.finds = search.links = gc_make_worklist(ledger);
        search.waiting.ledger = ledger;
        request->inquiry(&search, request->context);
        forget_finds(&search);
    }
    return gc_close_shadow(&search.shadow);
}

enum gc_status gc_inquire(struct gc_mutator *mutator, gc_inquiry *inquiry, void *context)
{
    const struct request request = {inquiry, context};
    return gc_inspect_with_stack(mutator->heap, run_inquiry, (uintptr_t)&request);
}
