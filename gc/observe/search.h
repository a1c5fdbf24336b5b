/* gc/observe/search.h: a breadth-first search for the live objects, with shadow marks.
 *
 * It sees weak objects as a full collection does. The value of an ephemeron is reached from the
 * ephemeron if the key is found already, and else from the key.
 */
#ifndef MIDDEN_GC_OBSERVE_SEARCH_H
#define MIDDEN_GC_OBSERVE_SEARCH_H

#include "gc/inspect.h"
#include "gc/observe/shadow.h"
#include "gc/trace/roots.h"

#define GC_NO_PARENT SIZE_MAX

struct gc_find {
    gc_word reference;
    size_t parent; /* the index of the find that led to this one */
};

struct gc_search {
    struct gc_visitor visitor; /* adds a root */
    struct gc_heap *heap;
    struct gc_shadow shadow;
    struct gc_worklist finds; /* in the order of their finding, so also the queue */
    size_t scanned;
    struct gc_amount found;
    struct gc_address_map waiting; /* from an unreached key to the end of its first link */
    struct gc_worklist links;      /* each an ephemeron's value, and the end of the next link */
};

typedef void gc_inquiry(struct gc_search *search, void *context);

/* Calls `inquiry` with the client's stack captured and a search that has found nothing yet. */
enum gc_status gc_inquire(struct gc_mutator *mutator, gc_inquiry *inquiry, void *context);

/* Goes on until all that can be reached from the finds is found. */
void gc_finish_search(struct gc_search *search);
void gc_find_live_objects(struct gc_search *search);
void gc_restart_search(struct gc_search *search);

/* As calloc(); a failure becomes the inquiry's. */
void *gc_allocate_for_search(struct gc_search *search, size_t count, size_t bytes);

static inline size_t gc_find_count(const struct gc_search *search)
{
    return gc_worklist_length(&search->finds) / 2;
}

static inline struct gc_find gc_find_at(const struct gc_search *search, size_t index)
{
    return (struct gc_find){search->finds.items[2 * index], search->finds.items[2 * index + 1]};
}

static inline size_t gc_granule_index(const struct gc_search *search, uintptr_t address)
{
    return (address - search->shadow.base) >> GC_GRANULE_SHIFT;
}

static inline bool gc_was_found(const struct gc_search *search, uintptr_t address)
{
    return search->shadow.marks[gc_granule_index(search, address)];
}

static inline void gc_add_to_amount(struct gc_amount *amount, const gc_word *object)
{
    amount->objects++;
    amount->bytes += gc_object_bytes(object);
}

#endif
