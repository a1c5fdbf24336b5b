/* gc/trace/mark_region.h: what the Immix collectors share: the allocator on lines, the reserve for
 * copies, and the complete trace that empties sparse blocks (Blackburn and McKinley, 2008).
 *
 * The functions are for a collector whose state begins with a struct gc_mark_region.
 */
#ifndef MIDDEN_GC_TRACE_MARK_REGION_H
#define MIDDEN_GC_TRACE_MARK_REGION_H

#include "gc/heap/lines.h"
#include "gc/trace/evacuate.h"

struct gc_mark_region {
    struct gc_line_allocator allocator;
    struct gc_evacuator evacuator;
    uint8_t old_bits;       /* of the objects that the lines count; GC_START if there is no age */
    bool traces_copy_young; /* a complete trace also moves the objects that lack `old_bits` */
    void (*make_all_old)(struct gc_heap *heap); /* from the neutral state; may be NULL */
    uint64_t traces, evacuating_traces, defragmented_blocks;
};

/* Ends `adopt`, once the collector has set the three members that describe it. */
void gc_adopt_regions(struct gc_heap *heap);

struct gc_range gc_refill_from_regions(struct gc_heap *heap, size_t bytes,
                                       struct gc_range leftover);

/* A complete collection, or a last resort. It may follow a partial one that broke off. */
enum gc_effort gc_collect_regions(struct gc_heap *heap, enum gc_effort effort);

/* Around a partial collection, which counts its survivors into the lines. */
void gc_begin_young_collection(struct gc_heap *heap);
void gc_end_young_collection(struct gc_heap *heap);

void gc_verify_regions(struct gc_heap *heap, struct gc_verifier *verifier);
void gc_report_regions(const struct gc_heap *heap, gc_figure_function *report, void *context);

#endif
