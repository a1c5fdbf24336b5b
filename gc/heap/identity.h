/* gc/heap/identity.h: hashes that survive a move.
 *
 * An object's hash is its entry in a side table if it has one, and comes from its address if not.
 * GC_HASHED says that the hash has been seen, so that a move must carry it into the table. Entries
 * of dead objects do no harm, and are dropped when the table is rebuilt.
 */
#ifndef MIDDEN_GC_HEAP_IDENTITY_H
#define MIDDEN_GC_HEAP_IDENTITY_H

#include "gc/gc.h"

/* Call it before a hashed object moves. If it fails, the object must stay. */
bool gc_carry_hash(struct gc_heap *heap, const gc_word *from, const gc_word *to);

/* The same for an object that is sure to move then. It needs no memory if the object has an entry.
 */
bool gc_move_hash(struct gc_heap *heap, const gc_word *from, const gc_word *to);

void gc_drop_dead_hashes(struct gc_heap *heap);

#endif
