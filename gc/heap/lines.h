/* gc/heap/lines.h: Immix's allocation into runs of free lines (Blackburn and McKinley, 2008).
 *
 * Invariant between collections, checked by gc_verify_lines():
 *   line counts  A line's byte is the number of old objects that overlap it, and a small block's
 *                `live_granules` is their size. A large object's first block has 1 there if it is
 *                old. Memory that the collector holds for itself counts as one more object.
 *                Under a collector without ages, old means alive at the latest collection, and only
 *                the blocks not allocated into since can be checked.
 */
#ifndef MIDDEN_GC_HEAP_LINES_H
#define MIDDEN_GC_HEAP_LINES_H

#include "gc/heap/heap.h"

/* All zero after a collection. */
struct gc_line_allocator {
    size_t block;              /* no recyclable block is left below it */
    size_t line;               /* where the search in `block` goes on */
    struct gc_range overflow;  /* for objects over a line long that do not fit the window */
    struct gc_range set_aside; /* that window, meanwhile */
};

struct gc_range gc_refill_from_lines(struct gc_heap *heap, struct gc_line_allocator *allocator,
                                     size_t bytes, struct gc_range leftover);

/* `change` is 1 for an object that becomes old, and -1 for an old one that dies. */
static inline void gc_count_in_lines(struct gc_space *space, uintptr_t start, size_t bytes,
                                     int change)
{
    const size_t index = gc_block_index(space, start);
    struct gc_block *block = &space->blocks[index];
    gc_bitmap_add(space->touched, index);
    if (block->kind != GC_BLOCK_SMALL) {
        block->live_granules += change;
        return;
    }
    block->live_granules += change * (int)(bytes / GC_GRANULE_SIZE);
    uint8_t *line = &space->lines[(start - space->base) / GC_LINE_BYTES];
    const uint8_t *last = &space->lines[(start + bytes - 1 - space->base) / GC_LINE_BYTES];
    for (; line <= last; line++)
        *line += change;
}

/* Leaves only the objects with `live_bits` in the map, without marks, counts or watches. Counts
 * them into the lines anew, and frees or recycles every block. */
void gc_sweep_to_lines(struct gc_heap *heap, uint8_t live_bits);

/* Frees or recycles each touched block. Its objects leave the object map, unless their metadata has
 * one of `old_bits`. */
void gc_reclaim_touched_blocks(struct gc_heap *heap, uint8_t old_bits);

/* Flags blocks with under `sparse_bytes` alive as evacuating: the sparsest first, and as many as
 * have their live data fit in `blocks`. One with a pinned object could not be emptied. Returns how
 * many: none, unless emptying all sparse blocks would gain `least_gain` blocks. */
size_t gc_choose_blocks_to_evacuate(struct gc_space *space, size_t sparse_bytes, size_t blocks,
                                    size_t least_gain);

void gc_verify_lines(struct gc_heap *heap, struct gc_verifier *verifier, uint8_t old_bits,
                     struct gc_range held);

#endif
