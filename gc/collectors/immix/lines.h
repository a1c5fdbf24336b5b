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

#include "gc/heap/recycling.h"
#include "gc/trace/tally.h"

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

/* `change` is 1 for objects that become old, whose block is touched already, and -1 for old ones
 * that die. */
GC_ALWAYS_INLINE void gc_count_in_lines(const struct gc_lines *lines, const struct gc_batch *batch,
                                        int change, bool is_shared)
{
    const size_t offset = batch->line - lines->space->base;
    uint16_t *live_granules = &lines->live_granules[offset / GC_BLOCK_BYTES];
    uint8_t *counts = &lines->counts[offset / GC_LINE_BYTES];
    if (change < 0)
        gc_touch(&lines->recycling, lines->space, batch->line);
    if (lines->space->blocks[offset / GC_BLOCK_BYTES].kind != GC_BLOCK_SMALL) {
        *live_granules += change;
    } else if (is_shared) {
        __atomic_fetch_add(live_granules, change * (int)(batch->bytes / GC_GRANULE_SIZE),
                           __ATOMIC_RELAXED);
        __atomic_fetch_add(&counts[0], change * (int)batch->objects, __ATOMIC_RELAXED);
        for (size_t i = 1; i <= batch->further_lines; i++)
            __atomic_fetch_add(&counts[i], change, __ATOMIC_RELAXED);
    } else {
        *live_granules += change * (int)(batch->bytes / GC_GRANULE_SIZE);
        counts[0] += change * (int)batch->objects;
        for (size_t i = 1; i <= batch->further_lines; i++)
            counts[i] += change;
    }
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
