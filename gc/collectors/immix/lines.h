/* gc/collectors/immix/lines.h: which lines are free, and the sweep that finds out.
 *
 * Invariant between collections, checked by gc_verify_lines():
 *   line counts  A line's byte is the number of old objects that overlap it, and a small block's
 *                `live_granules` is their size. A large object's first block has 1 there if it is
 *                old. Memory that the collector holds for itself counts as one more object.
 *                Under a collector without ages, old means alive at the latest collection, and only
 *                the blocks not allocated into since can be checked.
 */
#ifndef MIDDEN_GC_COLLECTORS_IMMIX_LINES_H
#define MIDDEN_GC_COLLECTORS_IMMIX_LINES_H

#include "gc/heap/heap.h"
#include "gc/heap/recycling.h"

enum {
    GC_BLOCK_LINES = GC_BLOCK_BYTES / GC_LINE_BYTES
};

enum {
    GC_EVACUATING = GC_FIRST_SPARE_FLAG /* the block's objects are to leave in this trace */
};

struct gc_lines {
    struct gc_space *space;
    uint8_t *counts;         /* for each line */
    uint16_t *live_granules; /* for each block */
    struct gc_recycling recycling;
};

/* A place in the search for free lines. It starts as zeros. */
struct gc_line_cursor {
    size_t block; /* no recyclable block is left below it */
    size_t line;
};

struct gc_lines gc_borrow_lines(struct gc_space *space);

/* The next run of free lines in a recyclable block that is not evacuating, which it touches; or an
 * empty range. */
struct gc_range gc_next_free_lines(const struct gc_lines *lines, struct gc_line_cursor *cursor);

/* `change` is 1 for an object that becomes old, and -1 for an old one that dies. */
static inline void gc_count_in_lines(const struct gc_lines *lines, uintptr_t start, size_t bytes,
                                     int change)
{
    const size_t offset = start - lines->space->base;
    uint16_t *live_granules = &lines->live_granules[offset / GC_BLOCK_BYTES];
    uint8_t *line = &lines->counts[offset / GC_LINE_BYTES];
    const bool is_small = lines->space->blocks[offset / GC_BLOCK_BYTES].kind == GC_BLOCK_SMALL;
    const uint8_t *last = &lines->counts[(offset + bytes - 1) / GC_LINE_BYTES];
    GC_ASSERT(change > 0 || *live_granules > 0, "only what was counted is taken off");
    lines->recycling.flags[offset / GC_BLOCK_BYTES] |= GC_TOUCHED;
    if (!is_small) {
        *live_granules += change;
        return;
    }
    *live_granules += change * (int)(bytes / GC_GRANULE_SIZE);
    for (; line <= last; line++)
        *line += change;
}

/* Leaves only the objects with `live_bits` in the map, without marks, counts or watches. Counts
 * them into the lines anew, and frees or recycles every block. Returns how many of the evacuating
 * ones it freed. */
size_t gc_sweep_to_lines(struct gc_heap *heap, struct gc_lines *lines, uint8_t live_bits);

/* Frees or recycles each touched block. Its objects leave the object map, unless their metadata has
 * one of `old_bits`. */
void gc_reclaim_touched_blocks(struct gc_lines *lines, uint8_t old_bits);

/* `old_bits` is GC_START if objects have no age. */
void gc_verify_lines(struct gc_verifier *verifier, const struct gc_lines *lines, uint8_t old_bits,
                     struct gc_range held);

#endif
