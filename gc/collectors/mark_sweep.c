/* gc/collectors/mark_sweep.c: mark-sweep (McCarthy, 1960).
 *
 * Mark all that the roots reach, with an explicit stack. Then sweep every block in use: one without
 * marks is freed whole, and the gaps in the others go onto the free lists. Marking costs in
 * proportion to the live data and sweeping in proportion to the heap, though it reads only the side
 * bytes, a vector at a time. Threads share both phases. Under `lazy-sweep` the allocator looks for
 * the gaps, a block at a time; see heap/sweep.c.
 *
 * Objects never move, so a conservative root needs no pin.
 */
#include "gc/heap/free_list.h"
#include "gc/trace/trace.h"

static enum gc_effort mark_and_sweep(struct gc_heap *heap, enum gc_effort effort)
{
    (void)effort;
    gc_trace_in_place(heap);
    gc_sweep_now_or_lazily(heap, heap->collector_state);
    return gc_effort_of_sweep(heap);
}

const struct gc_collector gc_mark_sweep = {
    .name = "mark-sweep",
    .other_name = "mccarthy",
    .summary = "marks from the roots, then sweeps the heap onto free lists",
    .has_free_list = true,
    .erases_the_dead = true,
    .state_bytes = sizeof(struct gc_free_list),

    .adopt = gc_adopt_with_free_list,
    .refill = gc_refill_from_free_list,
    .collect = mark_and_sweep,

    .verify = gc_verify_free_list,
    .report_figures = gc_report_free_list,
};
