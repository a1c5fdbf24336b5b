/* gc/heap/collector.h: what an algorithm supplies, so that the heap can run it.
 *
 * Between one collector's `release` and the next one's `adopt` the heap is brought into the neutral
 * state: the object map holds exactly the live objects, every block in use holds one, and no mark,
 * count or watch is set.
 */
#ifndef MIDDEN_GC_HEAP_COLLECTOR_H
#define MIDDEN_GC_HEAP_COLLECTOR_H

#include "gc/heap/free_list.h"
#include "gc/heap/invariants.h"

/* Only a collector's own file knows the type of heap->collector_state, and hands its parts to the
 * shared functions. */
struct gc_collector {
    const char *name;
    const char *other_name; /* may be NULL */
    const char *summary;
    bool moves_objects;
    bool never_frees;  /* its collections do nothing, so a shuffle passes it over */
    bool has_nursery;  /* wants a collection after each `young-size` bytes of allocation */
    bool is_automatic; /* `auto`, which has no functions: it has others do the work */
    /* It may run out of memory in a heap that others can use, which a shuffle must not cause. */
    bool needs_much_room;
    /* After a complete collection, `release` alone makes the heap neutral. */
    bool erases_the_dead;
    size_t state_bytes; /* of heap->collector_state, which `adopt` finds zeroed */

    /* Builds the private state from the neutral one. It cannot fail. */
    struct gc_yield (*adopt)(struct gc_heap *heap, size_t live_bytes, enum gc_pressure pressure);

    /* Returns a window of at least `bytes` within one block, with clear metadata; or an empty one
     * if that takes a collection. `leftover` is the unused end of the previous window. */
    struct gc_range (*refill)(struct gc_heap *heap, size_t bytes, struct gc_range leftover);

    /* Hears of a new large object, which is in the map but not initialised. May be NULL. */
    void (*note_large_object)(struct gc_heap *heap, gc_word *object, size_t bytes);

    /* Collects with at least this effort. Ambiguous roots are pinned and the window is given up. */
    struct gc_yield (*collect)(struct gc_heap *heap, enum gc_effort effort,
                               enum gc_pressure pressure);

    /* The barrier's slow path; NULL if the collector watches nothing. */
    void (*before_store)(struct gc_heap *heap, gc_word *slot);

    /* Frees the private state, and clears every mark and watch. May be NULL. */
    void (*release)(struct gc_heap *heap);

    /* If it has one, its free list: the verifier checks that, and poison spares its links. */
    struct gc_free_list *(*free_list)(const struct gc_heap *heap);

    /* Check its own invariants, and report its own figures. These may be NULL. */
    void (*verify)(struct gc_heap *heap, struct gc_verifier *verifier);
    void (*report_figures)(const struct gc_heap *heap, gc_figure_function *report, void *context);
};

#endif
