/* gc/heap/sizing.h: how large the heap is, and when it is full.
 *
 * The heap's size is a budget of blocks, wherever they lie in the reservation. Only a complete
 * collection changes it, so floating garbage never makes the heap grow.
 */
#ifndef MIDDEN_GC_HEAP_SIZING_H
#define MIDDEN_GC_HEAP_SIZING_H

#include "gc/gc.h"
#include "gc/heap/yield.h"

/* In blocks, unless the name says otherwise. */
struct gc_sizing {
    size_t size;
    size_t limit;
    size_t withheld;        /* the part of the out-of-memory reserve that is still closed */
    size_t room_bytes;      /* what was free after the latest complete collection */
    size_t most_used_bytes; /* what was kept then, and that room */
    size_t dying_blocks;    /* the part of the size that it gave to what was dying */
    size_t blocks_after_pause;
    uint64_t allocated_at_resize;
    double
        kept_share; /* of the allocation, what the latest collection added; 0 if it was complete */
    unsigned futile_collections;  /* in a row, each after hardly any allocation */
    unsigned nursery_doublings;   /* of `young-size`, see gc_adapt_nursery() */
    unsigned doublings_with_room; /* that `size` allows for; a halving does not take it back */
    unsigned quiet_collections;   /* in a row, which little survived */
    bool fixed;
    bool is_fragmented; /* that is why the latest allocation failed */
    enum gc_pressure pressure;
};

/* Whether a large heap has gone so long without a complete collection that its size may be that of
 * a peak long past. */
bool gc_resize_is_overdue(const struct gc_heap *heap);

/* Sets the limit, and reserves address space for it. */
enum gc_status gc_size_new_heap(struct gc_heap *heap, const struct gc_config *config);

/* How many blocks may be in use after taking one for a large object, a window or copies. */
size_t gc_large_object_budget(const struct gc_heap *heap);
size_t gc_window_budget(const struct gc_heap *heap);
size_t gc_copy_budget(const struct gc_heap *heap);

/* The blocks that copies could still take. */
size_t gc_free_blocks(const struct gc_heap *heap);

/* The option `young-size`, or less if the goal of `auto` wants that. */
size_t gc_young_bytes(const struct gc_heap *heap);

/* The room that the heap would offer after a complete collection that kept this much. */
size_t gc_room_beside(const struct gc_heap *heap, size_t live_bytes);

/* The allocation after which a collector with a nursery wants to collect; else 0. */
size_t gc_nursery_bytes(const struct gc_heap *heap);

/* Doubles the nursery, up to three times, while much of it survives, and halves it again when
 * little does. */
void gc_adapt_nursery(struct gc_heap *heap, size_t survived_bytes);

/* After a complete collection. Unless `at_once`, the heap shrinks gradually. */
void gc_resize_heap(struct gc_heap *heap, bool at_once);

/* Makes room for an object that no hole or free block can take, if the limit allows. */
void gc_grow_heap_for(struct gc_heap *heap, size_t bytes);

/* Whether a partial collection has left so little room that a complete one is due. */
bool gc_room_is_scarce(const struct gc_heap *heap);

/* Whether one would now, if as much survives as the last time. It is then better left out. */
bool gc_room_will_be_scarce(const struct gc_heap *heap);

/* Makes a collection's yield the latest. */
void gc_note_yield(struct gc_heap *heap, struct gc_yield yield);

/* A collection keeps the objects that it queues for finalization, which may be all the new ones. So
 * near the limit it must come early, and leave the client room to take them. Whether it is due
 * before `bytes` are allocated. */
bool gc_finalizers_need_room(const struct gc_heap *heap, size_t bytes);

/* After a complete collection: whether compacting would free much, beside what is alive. */
bool gc_is_sparse(const struct gc_heap *heap);

/* Call it when allocation has failed, before collecting. */
void gc_note_progress(struct gc_heap *heap);

/* Whether going on would mean collecting over and over for crumbs. */
bool gc_only_crumbs_remain(const struct gc_heap *heap);

/* Before a last resort. */
void gc_tighten_heap(struct gc_heap *heap);

/* The blocks that are withheld from the client until memory runs out. */
size_t gc_full_reserve(const struct gc_sizing *sizing);
void gc_open_reserve(struct gc_heap *heap, size_t refused_bytes);
void gc_close_reserve_if_room(struct gc_heap *heap);

#endif
