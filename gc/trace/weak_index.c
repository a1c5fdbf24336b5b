#include "gc/trace/weak_index.h"

/* A referrer is the address of a slot, or the number of a finalizer above this bit. */
enum {
    IS_FINALIZER = 1
};

struct link {
    gc_word referrer, next;
};

static struct link *link_at(const struct gc_weak_index *index, size_t number)
{
    return (struct link *)&index->links.items[number - 2];
}

struct gc_weak_index gc_make_weak_index(struct gc_heap *heap)
{
    return (struct gc_weak_index){.heap = heap,
                                  .first_links = {.ledger = &heap->ledger},
                                  .links = gc_make_worklist(&heap->ledger)};
}

static void clear_flag(const struct gc_weak_index *index, const gc_word *object)
{
    *gc_metadata_of(&index->heap->space, (uintptr_t)object) &= (uint8_t)~GC_INDEXED;
}

void gc_clear_weak_index(struct gc_weak_index *index)
{
    for (size_t i = 0; i < index->first_links.capacity; i++)
        if (index->first_links.entries[i].object)
            clear_flag(index, index->first_links.entries[i].object);
    gc_free_map(&index->first_links);
    gc_free_worklist(&index->links);
    index->spare_link = index->link_count = 0;
}

static bool add_link(struct gc_weak_index *index, gc_word reference, gc_word referrer)
{
    uint64_t *first = gc_map_enter(&index->first_links, gc_address_of(reference));
    if (!first)
        return false;
    *gc_metadata_of(&index->heap->space, reference) |= GC_INDEXED;
    if (*first && link_at(index, *first)->referrer == referrer)
        return true; /* a store went to the slot's neighbour */
    size_t number = index->spare_link;
    if (number)
        index->spare_link = link_at(index, number)->next;
    else if (gc_push_both(&index->links, 0, 0))
        number = gc_worklist_length(&index->links);
    else
        return false;
    *link_at(index, number) = (struct link){referrer, *first};
    *first = number;
    index->link_count++;
    return true;
}

bool gc_index_slot(struct gc_weak_index *index, gc_word *slot)
{
    return add_link(index, *slot, (gc_word)slot);
}

bool gc_index_finalizer(struct gc_weak_index *index, gc_finalizer_number number)
{
    return add_link(index, gc_finalizer_at(&index->heap->finalizers, number)->object,
                    (gc_word)number << 1 | IS_FINALIZER);
}

/* Takes the link that `place` leads to out of its list, and returns its referrer. */
static gc_word take_link(struct gc_weak_index *index, uint64_t *place)
{
    const size_t number = *place;
    struct link *link = link_at(index, number);
    *place = link->next;
    link->next = index->spare_link;
    index->spare_link = number;
    index->link_count--;
    return link->referrer;
}

size_t gc_queue_finalizers_of(struct gc_weak_index *index, const gc_word *object)
{
    size_t queued = 0;
    for (uint64_t *place = gc_map_find(&index->first_links, object); *place;) {
        if (!(link_at(index, *place)->referrer & IS_FINALIZER)) {
            place = &link_at(index, *place)->next;
            continue;
        }
        const gc_finalizer_number number = (gc_finalizer_number)(take_link(index, place) >> 1);
        gc_file_finalizer(&index->heap->finalizers, number, GC_QUEUED, true);
        queued++;
    }
    return queued;
}

/* The old weak object in which `slot` is a key that refers to `object`, or NULL. */
static const gc_word *holder_of(const struct gc_space *space, const gc_word *slot,
                                const gc_word *object)
{
    gc_word *holder = gc_find_object(space, (uintptr_t)slot);
    if (!holder || !(*gc_metadata_of(space, (uintptr_t)holder) & GC_COUNT_MASK) ||
        !gc_is_weak_object(holder))
        return NULL;
    const struct gc_slots slots = gc_object_slots(holder);
    const bool is_key = slot >= slots.first && slot < slots.end &&
                        gc_role_in_weak_object(holder, slot) == GC_KEY_SLOT;
    return is_key && gc_is_reference(*slot) && gc_address_of(*slot) == object ? holder : NULL;
}

void gc_break_references_to(struct gc_weak_index *index, const gc_word *object,
                            gc_release_function *release, void *context)
{
    for (uint64_t *first = gc_map_find(&index->first_links, object); *first;) {
        gc_word *key = (gc_word *)take_link(index, first);
        const gc_word *holder = holder_of(&index->heap->space, key, object);
        if (!holder)
            continue;
        *key = GC_BROKEN;
        if (gc_object_layout(holder) != GC_LAYOUT_EPHEMERON)
            continue;
        if (gc_is_reference(key[GC_VALUE_SLOT]))
            release(key[GC_VALUE_SLOT], context);
        key[GC_VALUE_SLOT] = GC_BROKEN;
    }
    gc_map_remove(&index->first_links, object);
    clear_flag(index, object);
}
