/* gc/collectors/immix.c: conservative Immix (Blackburn and McKinley, 2008; Shahriyar, Blackburn and
 * McKinley, 2014).
 *
 * A block of 32 KiB has lines of 256 bytes. Every collection traces the whole heap, and a line that
 * no survivor overlaps is free. The mutator bumps through the runs of free lines in recycled
 * blocks, and then through free blocks; an object over a line long that does not fit the present
 * run goes to an overflow block. Choose it for bump allocation without a barrier, in a heap that
 * mends its own fragmentation.
 *
 * When the previous collection left much room in sparse blocks, the trace copies their objects out
 * as it meets them, the sparsest blocks first and as long as there is room. An ambiguous root pins
 * only the object that it points into.
 *
 * Departures from the papers:
 *   - Lines are marked after the trace, from the objects' marks, which are side bytes here. So a
 *     trace that evacuates nothing is the shared parallel one, and line marks are exact: no line is
 *     skipped after a marked one. A trace that evacuates runs on one thread.
 *   - Blocks are ranked by live bytes instead of by holes, and copies go to free blocks only.
 *
 * The invariant is in heap/lines.h.
 */
#include "gc/trace/mark_region.h"

static void adopt(struct gc_heap *heap)
{
    struct gc_mark_region *regions = heap->collector_state;
    regions->old_bits = GC_START;
    gc_adopt_regions(heap);
}

const struct gc_collector gc_immix = {
    .name = "immix",
    .other_name = "immix-cons",
    .summary = "marks objects and lines, reuses free lines, and evacuates sparse blocks",
    .moves_objects = true,
    .erases_the_dead = true,
    .state_bytes = sizeof(struct gc_mark_region),

    .adopt = adopt,
    .refill = gc_refill_from_regions,
    .collect = gc_collect_regions,

    .verify = gc_verify_regions,
    .report_figures = gc_report_regions,
};
