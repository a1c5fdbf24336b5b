/* gc/observe/poison.h: overwrites freed memory, so that a use of it fails at once.
 *
 * A build with -DGC_POISON does so at the end of every pause.
 */
#ifndef MIDDEN_GC_OBSERVE_POISON_H
#define MIDDEN_GC_OBSERVE_POISON_H

#include "gc/gc.h"

#ifdef GC_POISON
#define GC_POISONS_EVERY_PAUSE true
#else
#define GC_POISONS_EVERY_PAUSE false
#endif

/* A reference to a cell at an address that no process can map: following it faults, and the
 * verifier reports any slot that it has been copied to. */
#define GC_POISON_WORD ((gc_word)0xdeaddeaddeaddea1)

/* Fills the free blocks and the gaps between small objects. It spares the granule of a hole that
 * links it into a free list, and blocks that have gone back to the system, which read as zeros. */
void gc_poison_free_memory(struct gc_heap *heap);

#endif
