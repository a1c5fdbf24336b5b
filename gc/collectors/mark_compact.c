/* gc/collectors/mark_compact.c: sliding mark-compact, after Lisp 2 (Knuth, 1968).
 *
 * Mark all that the roots reach, and then slide the survivors down over the dead, keeping their
 * order. An object that an ambiguous root points into stays where it is, as does a large one, and
 * the others close up on either side. All phases but the short plan use the worker threads.
 *
 *     marked   [ A . B . . C . P . D ] [ . E . . F . . . ]       P is pinned
 *     slid     [ A B C _______ P D E ] [ F _____________ ]
 *
 * It needs no copy reserve and leaves next to no fragmentation, so choose it when memory is
 * scarcer than time. Old data settles into a dense prefix, which is read but not moved.
 *
 * It departs from Lisp 2 in three ways. A pair has no word for a forwarding address, so addresses
 * are computed from side tables (trace/forwarding.h), and updating and moving share one pass. No
 * object crosses a block. And the gaps that remain are allocated from a free list.
 *
 * Invariants between collections, checked by verify():
 *   packed  In the blocks that a collection leaves, a gap comes only before an object that was
 *           pinned, or at the block's end; so no more holes than that are on the free list.
 *   vacant  See heap/free_list.h.
 *
 * Figures: those of the free list; and of the latest collection, `moved-bytes`, `unmoved-blocks`
 * and `compaction-threads`; and `abandoned-slides`, for want of memory for the tables.
 */
#include "gc/heap/free_list.h"
#include "gc/trace/compact.h"

struct mark_compact {
    struct gc_free_list gaps;
    struct gc_compaction latest;
    size_t excess_holes; /* beyond what "packed" allows */
    uint64_t abandoned_slides;
};

static struct gc_yield collect(struct gc_heap *heap, enum gc_effort effort,
                               enum gc_pressure pressure)
{
    (void)effort;
    struct mark_compact *self = heap->collector_state;
    self->latest = gc_compact(heap, pressure == GC_TIGHT ? GC_PACK_INTO_ONE_RUN : GC_PACK_TIGHTLY);
    const struct gc_yield yield =
        gc_list_all_holes(&heap->space, &self->gaps, self->latest.live_bytes, pressure);
    self->abandoned_slides += !self->latest.slid;
    self->excess_holes =
        gc_excess(self->gaps.hole_count, heap->space.used_blocks + heap->stats.pinned_objects);
    return yield;
}

static struct gc_free_list *free_list(const struct gc_heap *heap)
{
    struct mark_compact *self = heap->collector_state;
    return &self->gaps;
}

static struct gc_yield adopt(struct gc_heap *heap, size_t live_bytes, enum gc_pressure pressure)
{
    return gc_list_all_holes(&heap->space, free_list(heap), live_bytes, pressure);
}

static struct gc_range refill(struct gc_heap *heap, size_t bytes, struct gc_range leftover)
{
    return gc_refill_from_free_list(heap, free_list(heap), bytes, leftover);
}

static void verify(struct gc_heap *heap, struct gc_verifier *verifier)
{
    const struct mark_compact *self = heap->collector_state;
    if (self->latest.slid && self->excess_holes)
        gc_report(verifier, "packed", NULL, NULL, "sliding left gaps between movable objects");
}

static void report_figures(const struct gc_heap *heap, gc_figure_function *report, void *context)
{
    const struct mark_compact *self = heap->collector_state;
    gc_report_free_list(free_list(heap), report, context);
    report("moved-bytes", self->latest.moved_bytes, context);
    report("unmoved-blocks", self->latest.unmoved_blocks, context);
    report("compaction-threads", self->latest.workers, context);
    report("abandoned-slides", self->abandoned_slides, context);
}

const struct gc_collector gc_mark_compact = {
    .name = "mark-compact",
    .summary = "marks from the roots, then slides the survivors together in address order",
    .moves_objects = true,
    .erases_the_dead = true,
    .state_bytes = sizeof(struct mark_compact),

    .adopt = adopt,
    .refill = refill,
    .collect = collect,

    .free_list = free_list,
    .verify = verify,
    .report_figures = report_figures,
};
