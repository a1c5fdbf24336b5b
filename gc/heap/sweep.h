/* gc/heap/sweep.h: the sweep onto a free list. */
#ifndef MIDDEN_GC_HEAP_SWEEP_H
#define MIDDEN_GC_HEAP_SWEEP_H

#include "gc/heap/heap.h"

/* Follows marking that found `marked_bytes`. It erases what is unmarked from every block, and makes
 * the list anew from what is then free. It obeys `lazy-sweep`, so nothing may be freed until the
 * next sweep. */
struct gc_yield gc_sweep(struct gc_heap *heap, struct gc_free_list *list, size_t marked_bytes,
                         enum gc_pressure pressure);

/* The bytes of the marked objects that start in a block. Threads call it at once. */
typedef size_t gc_block_measure(const struct gc_heap *heap, size_t block);

/* The same after marking that did not add up the bytes. Each block is measured as it is swept. */
struct gc_yield gc_sweep_and_measure(struct gc_heap *heap, struct gc_free_list *list,
                                     gc_block_measure *measure, enum gc_pressure pressure);

#endif
