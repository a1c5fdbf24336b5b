/* gc/collectors/immix/young.h: what surrounds a collection of the young objects on Immix's lines.
 *
 * Such a collection copies its survivors with Immix's evacuator, and counts them into the lines.
 */
#ifndef MIDDEN_GC_COLLECTORS_IMMIX_YOUNG_H
#define MIDDEN_GC_COLLECTORS_IMMIX_YOUNG_H

#include "gc/collectors/immix/immix.h"

/* Before any collection, young or full. */
void gc_reopen_copy_window(const struct gc_immix *immix);

/* Sweeps the blocks that were allocated into or had a death. What has none of `old_bits` is dead.
 */
struct gc_yield gc_end_young_collection(struct gc_heap *heap, struct gc_immix *immix,
                                        uint8_t old_bits, size_t old_bytes, size_t survivor_bytes);

/* Adds to the reserve of a yield as much as the latest survivors took. */
struct gc_yield gc_reserve_for_survivors(const struct gc_heap *heap, const struct gc_immix *immix,
                                         struct gc_yield yield);

#endif
