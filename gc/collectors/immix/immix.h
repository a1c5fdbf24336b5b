/* gc/collectors/immix/immix.h: Immix, for the collectors that are built on it.
 *
 * They allocate as it does, and its collection is their full one. immix.c has the algorithm.
 */
#ifndef MIDDEN_GC_COLLECTORS_IMMIX_IMMIX_H
#define MIDDEN_GC_COLLECTORS_IMMIX_IMMIX_H

#include "gc/collectors/immix/lines.h"
#include "gc/trace/evacuate.h"

/* All zero after a collection. */
struct gc_line_allocator {
    struct gc_line_cursor cursor;
    struct gc_range overflow;  /* for objects over a line long that do not fit the window */
    struct gc_range set_aside; /* that window, meanwhile */
};

struct gc_immix {
    struct gc_lines lines;
    struct gc_line_allocator allocator;
    struct gc_evacuator evacuator;
    size_t copied_bytes; /* by the latest trace, full or young */
    uint64_t traces, evacuating_traces, defragmented_blocks, slides;
};

struct gc_yield gc_immix_adopt(struct gc_heap *heap, struct gc_immix *immix, size_t live_bytes);

struct gc_range gc_immix_refill(struct gc_heap *heap, struct gc_immix *immix, size_t bytes,
                                struct gc_range leftover);

struct gc_range gc_immix_take_free_block(struct gc_heap *heap, const struct gc_immix *immix);

/* For the evacuator: free lines, and then free blocks. Young survivors usually get only the latter.
 */
gc_room_finder gc_find_free_lines;

/* A complete collection, or a last resort; it may follow a young one that broke off. It also copies
 * the objects that have none of `old_bits`, wherever they lie; with GC_START there are none. No
 * mark may be set, and it leaves no mark, count or watch. */
struct gc_yield gc_immix_collect(struct gc_heap *heap, struct gc_immix *immix,
                                 enum gc_effort effort, enum gc_pressure pressure,
                                 uint8_t old_bits);

/* Ends any collection, once the lines are swept. */
struct gc_yield gc_immix_resume(const struct gc_heap *heap, struct gc_immix *immix,
                                enum gc_effort effort, size_t used_bytes);

void gc_immix_verify(struct gc_verifier *verifier, const struct gc_immix *immix, uint8_t old_bits);
void gc_immix_report(const struct gc_immix *immix, gc_figure_function *report, void *context);

#endif
